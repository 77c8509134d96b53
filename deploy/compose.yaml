# A gateway in front of a separate book, with monitoring and some traffic. See docs/operating/containers.md.
# The default secrets are for a demonstration, so every port is published on loopback only.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-curbgate: &curbgate
  <<: *confined
  image: ${CURBGATE_IMAGE:-curbgate:local}
  pull_policy: never
  read_only: true
  stop_grace_period: 30s

services:
  book:
    <<: *curbgate
    # Built once, by the service that starts first, for all that share the image.
    build:
      context: ..
      args:
        BASE_IMAGE: ${PYTHON_IMAGE:-python:3.11-slim}
        CURBGATE_BUILD: ${CURBGATE_BUILD:-compiled}
        EXTRAS: ${CURBGATE_EXTRAS:-}
    command: [serve, --config, /etc/curbgate/book.toml]
    restart: unless-stopped
    environment:
      CURBGATE_TOKEN: ${CURBGATE_TOKEN:-demo}
      BOOK_PASSWORD: ${BOOK_PASSWORD:-demo}
    ports:
      - "127.0.0.1:${BOOK_HTTP_PORT:-9881}:9879"
    volumes:
      - ./config:/etc/curbgate:ro
      - book-data:/var/lib/curbgate

  gateway:
    <<: *curbgate
    command: [serve, --config, /etc/curbgate/gateway.toml]
    restart: unless-stopped
    depends_on:
      book: {condition: service_healthy}
    environment:
      CURBGATE_TOKEN: ${CURBGATE_TOKEN:-demo}
      BOOK_PASSWORD: ${BOOK_PASSWORD:-demo}
      FIRM1_PASSWORD: ${FIRM1_PASSWORD:-demo}
      FIRM2_PASSWORD: ${FIRM2_PASSWORD:-demo}
      FIRM44_PASSWORD: ${FIRM44_PASSWORD:-demo}
      TRAFFIC_PASSWORD: ${TRAFFIC_PASSWORD:-demo}
    ports:
      - "127.0.0.1:${GATEWAY_FIX_PORT:-9878}:9878"
      - "127.0.0.1:${GATEWAY_HTTP_PORT:-9879}:9879"
    volumes:
      - ./config:/etc/curbgate:ro
      - gateway-data:/var/lib/curbgate

  traffic:
    <<: *curbgate
    entrypoint: [python, /usr/share/curbgate/traffic.py]
    restart: unless-stopped
    healthcheck: {disable: true}
    depends_on:
      gateway: {condition: service_healthy}
    environment:
      TRAFFIC_PASSWORD: ${TRAFFIC_PASSWORD:-demo}

  # `docker compose run --rm clock curb` moves both clocks. The profile keeps `up` from starting it.
  clock:
    <<: *curbgate
    entrypoint: [python, /usr/share/curbgate/clocks.py]
    profiles: [tools]
    healthcheck: {disable: true}
    environment:
      CURBGATE_TOKEN: ${CURBGATE_TOKEN:-demo}

  prometheus:
    <<: *confined
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v2.53.5}
    restart: unless-stopped
    ports:
      - "127.0.0.1:${PROMETHEUS_PORT:-9090}:9090"
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus-data:/prometheus

  grafana:
    <<: *confined
    image: ${GRAFANA_IMAGE:-grafana/grafana:11.6.3}
    restart: unless-stopped
    depends_on: [prometheus]
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:-demo}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /var/lib/grafana/dashboards/curbgate.json
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
    ports:
      - "127.0.0.1:${GRAFANA_PORT:-3000}:3000"
    volumes:
      - grafana-data:/var/lib/grafana
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/var/lib/grafana/dashboards:ro

volumes:
  book-data:
  gateway-data:
  prometheus-data:
  grafana-data:
