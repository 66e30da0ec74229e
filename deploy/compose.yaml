# docs/deploy.md has the first start. Put your own changes in compose.override.yaml.

x-always: &always
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging: {driver: local} # which rotates

services:
  pumpwatch:
    <<: *always
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: run site.yaml --host 0.0.0.0 ${RUN_OPTIONS:-}
    env_file: [./secrets/site.env]
    environment:
      PUMPWATCH_DATABASE: postgresql://pumpwatch@postgres/pumpwatch
      PGPASSWORD: ${DATABASE_PASSWORD:?run ./prepare.sh}
      BROKER_PASSWORD: ${BROKER_PASSWORD:?run ./prepare.sh}
    ports: ["${CONSOLE_ADDRESS:-127.0.0.1}:8000:8000"]
    volumes:
      - ./site:/site:ro # the folder, since an editor replaces the file
      - pumpwatch:/var/lib/pumpwatch
      - /tmp # on disk, since uploads can be large
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 30s
    depends_on:
      postgres: {condition: service_healthy}
      mosquitto: {condition: service_started}

  mosquitto:
    <<: *always
    image: eclipse-mosquitto:2.0.22
    user: mosquitto
    command: [sh, /mosquitto/config/start.sh]
    environment:
      BROKER_PASSWORD: ${BROKER_PASSWORD:?run ./prepare.sh}
    ports: ["${BROKER_ADDRESS:-127.0.0.1}:1883:1883"]
    volumes:
      - ./mosquitto:/mosquitto/config:ro
      - mosquitto:/mosquitto/data
    cap_drop: [ALL]
    stop_grace_period: 1m # to save its queue

  postgres:
    <<: *always
    image: postgres:15.14-bookworm
    environment:
      POSTGRES_PASSWORD: ${DATABASE_SUPERUSER_PASSWORD:?run ./prepare.sh}
      DATABASE_PASSWORD: ${DATABASE_PASSWORD:?run ./prepare.sh}
      DATABASE_READER_PASSWORD: ${DATABASE_READER_PASSWORD:?run ./prepare.sh}
    volumes:
      - ./postgres/database.sql:/docker-entrypoint-initdb.d/database.sql:ro
      - ./postgres/reader.sql:/reader.sql:ro
      - postgres:/var/lib/postgresql/data
    shm_size: 256m
    stop_grace_period: 1m
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1] # over TCP, which is closed while it first sets itself up
      interval: 5s
      start_period: 2m

  prometheus:
    <<: *always
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.time=35d
    secrets: [metrics_token]
    ports: ["127.0.0.1:9090:9090"] # it has no login
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    cap_drop: [ALL]

  grafana:
    <<: *always
    image: grafana/grafana:12.3.1
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run ./prepare.sh}
      GF_SECURITY_SECRET_KEY: ${GRAFANA_SECRET_KEY:?run ./prepare.sh}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/fleet.json
      DATABASE_READER_PASSWORD: ${DATABASE_READER_PASSWORD:?run ./prepare.sh}
    ports: ["${GRAFANA_ADDRESS:-127.0.0.1}:3000:3000"]
    volumes:
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    cap_drop: [ALL]

secrets:
  metrics_token: {file: ./secrets/metrics_token}

volumes: {pumpwatch: {}, mosquitto: {}, postgres: {}, prometheus: {}, grafana: {}}
