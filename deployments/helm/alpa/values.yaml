# Build the image from deployments/Dockerfile, and push it where the cluster can pull it. Both are required.
image:
  repository: ""
  tag: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []

# One worker owns the input, and the others stand by. With `shard-by: partition` they share it.
replicas: 2

# Flags of `alpa run`, as in its config file. `input` is required, and `brokers` or `client-properties`.
# Quote a number above 2^53, such as a seed, or Helm rounds it.
config:
  log-format: json
  # brokers: [kafka:9092]
  # input: [payments]
  # app-id: rings
  # field: {source: payer, target: payee}
  # client-properties: /etc/alpa/secrets/kafka/client.properties

# Secrets whose keys become files in /etc/alpa/secrets/NAME/, for the flags that take a file.
secretMounts: []
# Further variables, such as ALPA_SASL_PASSWORD with a secretKeyRef.
env: []

http:
  # The page, the API and the metrics ask for the token in this Secret. Its name is required, unless allowAnonymous is set.
  tokenSecret:
    name: ""
    key: token
  # Lets whoever reaches a pod read the graph.
  allowAnonymous: false
  # A Secret of type kubernetes.io/tls, to serve HTTPS.
  tlsSecret: ""

service:
  type: ClusterIP
  port: 8080
  annotations: {}

# GOMEMLIMIT is set to 90% of the memory limit, unless `env` has it.
resources:
  requests: {cpu: "1", memory: 2Gi}
  limits: {memory: 2Gi}

# Checkpoints only make a restart fast. Without a volume, a new pod restores from Kafka.
persistence:
  enabled: true
  size: 5Gi
  storageClass: ""

# Kafka gets 20 s for the last commit, and a checkpoint follows.
terminationGracePeriodSeconds: 60

# /healthz answers during a restore and an outage, so neither gets a pod killed. /readyz waits for both.
probes:
  startup: {periodSeconds: 2, timeoutSeconds: 5, failureThreshold: 30}
  liveness: {periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6}
  readiness: {periodSeconds: 5, timeoutSeconds: 5, failureThreshold: 2}

# With more than one replica.
podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# Needs the Prometheus Operator.
serviceMonitor:
  enabled: false
  labels: {}
  interval: 15s
  # Required with http.tlsSecret: the issuer to trust, and the certificate's serverName.
  tlsConfig: {}

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}

serviceAccountName: ""
priorityClassName: ""
podAnnotations: {}
podLabels: {}
nodeSelector: {}
tolerations: []
topologySpreadConstraints: []
# If empty, workers prefer different nodes.
affinity: {}
# For files that are no Secret: a projected token, or the graph of a warm start.
extraVolumes: []
extraVolumeMounts: []
