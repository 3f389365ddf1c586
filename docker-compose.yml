# Emberline on Kafka and Redis, on one machine: docker compose up --build. See docs/cluster.md.
# It needs Compose 2.24 or later. Ports are published on loopback only. Nothing inside the network asks for a password.

x-emberline: &emberline
  build: .
  init: true
  restart: unless-stopped
  # So that emberline.yaml, if there is one, and the files that it names are found as they are outside.
  volumes: ['.:/config:ro']
  working_dir: /config
  # Secrets that emberline.yaml writes as ${NAME}, and any further setting.
  env_file: [{ path: .env, required: false }]
  # These beat emberline.yaml, unless they are empty.
  environment:
    EMBERLINE_PORT: 8080
    EMBERLINE_METRICS_PORT: 9464
    EMBERLINE_BROKERS: kafka:19092
    EMBERLINE_REDIS_URL: redis://redis:6379
    EMBERLINE_REGISTRY_URL: http://registry:8081
    EMBERLINE_PUBLIC_URL: ${EMBERLINE_PUBLIC_URL:-}
    EMBERLINE_TOKEN: ${EMBERLINE_TOKEN:-}
    EMBERLINE_FIRMS_KEY: ${EMBERLINE_FIRMS_KEY:-}
    EMBERLINE_CHANNELS: ${EMBERLINE_CHANNELS:-}
    EMBERLINE_WATCH_AREAS: ${EMBERLINE_WATCH_AREAS:-}
  depends_on:
    kafka: { condition: service_healthy }
    registry: { condition: service_healthy }
    redis: { condition: service_healthy }

x-patient: &patient
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 60s

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    environment:
      CLUSTER_ID: ZW1iZXJsaW5lLWthZmthMQ
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_LISTENERS: HOST://:9092,CONTROLLER://:9093,INTERNAL://:19092
      KAFKA_ADVERTISED_LISTENERS: HOST://127.0.0.1:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,CONTROLLER:PLAINTEXT,INTERNAL:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'false'
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      # A lone broker has no replica to make up for what a power cut takes from its page cache.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: 1
      # The groups' offsets are what shows that Redis has lost work, so they are kept for ten years.
      KAFKA_OFFSETS_RETENTION_MINUTES: 5256000
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      <<: *patient
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, 'kafka:19092']

  registry:
    image: confluentinc/cp-schema-registry:8.0.0
    restart: unless-stopped
    ports: ['127.0.0.1:8081:8081']
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: kafka:19092
      SCHEMA_REGISTRY_KAFKASTORE_TOPIC_REPLICATION_FACTOR: 1
    depends_on:
      kafka: { condition: service_healthy }
    healthcheck:
      <<: *patient
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/8081']

  redis:
    image: redis:7.4
    restart: unless-stopped
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    ports: ['127.0.0.1:6379:6379']
    volumes: ['redis:/data']
    healthcheck:
      <<: *patient
      test: [CMD-SHELL, 'redis-cli ping | grep -q PONG']

  worker:
    <<: *emberline
    command: [worker, all]
    deploy: { replicas: 2 }
    healthcheck:
      <<: *patient
      test: [CMD, node, -e, "fetch('http://127.0.0.1:9464/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]

  api:
    <<: *emberline
    command: [serve, --no-poll]
    ports: ['127.0.0.1:8080:8080']
    healthcheck:
      <<: *patient
      test: [CMD, node, -e, "fetch('http://127.0.0.1:8080/readyz').then((r) => process.exit(r.ok ? 0 : 1))"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ['127.0.0.1:9090:9090']
    volumes: ['./ops/prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    healthcheck:
      <<: *patient
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:9090/-/ready']

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /var/lib/grafana/dashboards/fires.json
    volumes:
      - ./ops/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./ops/grafana/dashboards:/var/lib/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on:
      prometheus: { condition: service_healthy }
    healthcheck:
      <<: *patient
      test: [CMD, wget, -q, --spider, 'http://127.0.0.1:3000/api/health']

volumes:
  kafka:
  redis:
  prometheus:
  grafana:
