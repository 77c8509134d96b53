# A leader and a standby on three NATS servers, with HAProxy in front. See docs/operating/containers.md.
# The default secrets are for a demonstration, so every port is published on loopback only.

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  read_only: true
  restart: unless-stopped
  # The name of a container that is down must not be asked of the outside world, or be waited for long.
  dns: [127.0.0.1]
  dns_opt: ["timeout:1", "attempts:1"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

# NATS reads a variable as a piece of configuration, hence the inner quotes.
x-nats-secrets: &nats-secrets
  NATS_PASSWORD: '"${NATS_PASSWORD:-demo}"'
  ROUTE_PASSWORD: '"${ROUTE_PASSWORD:-demo}"'
  ROUTES: >-
    ["nats://route:${ROUTE_PASSWORD:-demo}@nats1:6222",
    "nats://route:${ROUTE_PASSWORD:-demo}@nats2:6222",
    "nats://route:${ROUTE_PASSWORD:-demo}@nats3:6222"]

x-nats: &nats
  <<: *confined
  image: ${NATS_IMAGE:-nats:2.15.1}
  command: [--config, /etc/nats/nats.conf]
  networks: [journal]

x-gateway: &gateway
  <<: *confined
  image: ${CURBGATE_IMAGE:-curbgate:cluster}
  pull_policy: never
  command: [serve, --config, /etc/curbgate/cluster.toml]
  stop_grace_period: 30s
  networks: [front, journal]
  environment:
    CURBGATE_HEALTH_URL: http://127.0.0.1:9879/healthz  # a standby is never ready
    CURBGATE_TOKEN: ${CURBGATE_TOKEN:-demo}
    NATS_PASSWORD: ${NATS_PASSWORD:-demo}
    FIRM1_PASSWORD: ${FIRM1_PASSWORD:-demo}
    FIRM2_PASSWORD: ${FIRM2_PASSWORD:-demo}

services:
  nats1:
    <<: *nats
    environment: {<<: *nats-secrets, SERVER_NAME: nats1}
    volumes: ["./nats:/etc/nats:ro", "nats1-data:/data"]

  nats2:
    <<: *nats
    environment: {<<: *nats-secrets, SERVER_NAME: nats2}
    volumes: ["./nats:/etc/nats:ro", "nats2-data:/data"]

  nats3:
    <<: *nats
    environment: {<<: *nats-secrets, SERVER_NAME: nats3}
    volumes: ["./nats:/etc/nats:ro", "nats3-data:/data"]

  gateway1:
    <<: *gateway
    # Built once, by the gateway that starts first.
    build:
      context: ..
      args:
        BASE_IMAGE: ${PYTHON_IMAGE:-python:3.11-slim}
        CURBGATE_BUILD: ${CURBGATE_BUILD:-compiled}
        EXTRAS: cluster
    depends_on: [nats1, nats2, nats3]
    volumes: ["./config:/etc/curbgate:ro", "gateway1-data:/var/lib/curbgate"]

  gateway2:
    <<: *gateway
    depends_on: [gateway1]
    volumes: ["./config:/etc/curbgate:ro", "gateway2-data:/var/lib/curbgate"]

  haproxy:
    <<: *confined
    image: ${HAPROXY_IMAGE:-haproxy:3.0}
    depends_on: [gateway1, gateway2]
    networks: [front]
    ports:
      - "127.0.0.1:${GATEWAY_FIX_PORT:-9878}:9878"
      - "127.0.0.1:${GATEWAY_HTTP_PORT:-9879}:9879"
    volumes: ["./haproxy:/usr/local/etc/haproxy:ro"]

networks:
  front: {}
  journal: {internal: true}

volumes:
  nats1-data:
  nats2-data:
  nats3-data:
  gateway1-data:
  gateway2-data:
