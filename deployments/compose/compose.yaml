# One broker, a worker, Prometheus and Grafana, for trying alpa on one machine:
#
#   export ALPA_HTTP_TOKEN=$(openssl rand -hex 16)
#   docker compose up --build --detach
name: alpa

services:
  alpa:
    build:
      context: ../..
      dockerfile: deployments/Dockerfile
    environment:
      ALPA_BROKERS: kafka:19092
      ALPA_INPUT: graph-events
      ALPA_HTTP: :8080
      ALPA_HTTP_TOKEN: ${ALPA_HTTP_TOKEN:?set it to a long random text, which guards the page and the API}
      GOMEMLIMIT: 1800MiB
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["alpa:/var/lib/alpa"]
    # With the same host name and volume, a new container need not wait for the old one's lease.
    hostname: alpa
    mem_limit: 2g
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    stop_grace_period: 60s
    healthcheck:
      test: [CMD, /usr/bin/alpa, health, --ready]
      start_period: 60s
    depends_on:
      create-input: {condition: service_completed_successfully}

  kafka:
    image: &kafka apache/kafka:4.4.0
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:19093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENERS: HOST://:9092,INSIDE://:19092,CONTROLLER://localhost:19093
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INSIDE://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    restart: unless-stopped

  # It waits up to a minute for the broker by itself.
  create-input:
    image: *kafka
    entrypoint: [/opt/kafka/bin/kafka-topics.sh]
    command: [--bootstrap-server, "kafka:19092", --create, --if-not-exists, --topic, graph-events]
    restart: on-failure
    depends_on: [kafka]

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
      - prometheus:/prometheus
    secrets: [alpa-token]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_SECURITY_ADMIN_PASSWORD: ${ALPA_HTTP_TOKEN}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/alpa.json
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana-datasource.yaml:/etc/grafana/provisioning/datasources/alpa.yaml:ro
      - ./grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/alpa.yaml:ro
      - ../monitoring/dashboard.json:/etc/grafana/dashboards/alpa.json:ro
    restart: unless-stopped

secrets:
  alpa-token: {environment: ALPA_HTTP_TOKEN}

volumes:
  alpa:
  kafka:
  prometheus:
