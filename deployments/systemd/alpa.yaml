# Each key is a flag of `alpa run --help`. Try the settings, and then start the worker:
#
#   alpa check --config /etc/alpa/alpa.yaml --state-dir /tmp
#   systemctl enable --now alpa
#
# Every user can read this file. Put secrets, such as ALPA_SASL_PASSWORD=..., in /etc/alpa/environment.

brokers: [localhost:9092]
input: [graph-events]
app-id: alpa

# The page and the API show the graph. Set ALPA_HTTP_TOKEN before you open them to other machines.
http: 127.0.0.1:8080

# An application is bound to these at its first start.
#method: map
#min-size: 3
#ttl: 14d
#repeats: sum
