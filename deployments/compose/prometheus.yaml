global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [/etc/prometheus/alerts.yaml]

scrape_configs:
  # One job for each application, with "alpa" in its name.
  - job_name: alpa
    authorization:
      credentials_file: /run/secrets/alpa-token
    static_configs:
      - targets: ["alpa:8080"]
