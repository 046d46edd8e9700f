# Postgres, its migration, the API, workers and perhaps a router. docs/operations.md explains it.
#
#   export POSTGRES_PASSWORD=$(openssl rand -hex 16) POURPLAN_API_KEYS=$(openssl rand -hex 24)
#   docker compose up --build --scale worker=4
#
# With real roads: ROADS_FILE=./region.osm.pbf docker compose --profile roads up --build

x-shared: &shared
  POURPLAN_DATABASE_URL: postgresql://pourplan@postgres/pourplan
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
  POURPLAN_WEBHOOK_URLS: ${POURPLAN_WEBHOOK_URLS:-}
  # A router of your own, or the one below if there is a map for it.
  POURPLAN_ROUTER_URL: ${POURPLAN_ROUTER_URL:-${ROADS_FILE:+http://router:5000}}
  POURPLAN_ROUTER_KIND: ${POURPLAN_ROUTER_KIND:-${ROADS_FILE:+osrm}}
  POURPLAN_ROUTER_MAP: ${POURPLAN_ROUTER_MAP:-${ROADS_FILE:-}}
  POURPLAN_TRUCK_FACTOR: ${POURPLAN_TRUCK_FACTOR:-}

x-pourplan: &pourplan
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  environment: *shared
  depends_on:
    migrate:
      condition: service_completed_successfully
    router:
      condition: service_healthy
      required: false

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: pourplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # By TCP, which the server that first creates the database does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, pourplan]
      interval: 2s
      retries: 30

  migrate:
    <<: *pourplan
    command: [migrate]
    restart: "no"
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy

  # Its health check is the image's, on /readyz.
  api:
    <<: *pourplan
    command: [serve, --workers, "0"]
    environment:
      <<: *shared
      POURPLAN_API_KEYS: ${POURPLAN_API_KEYS:?Set POURPLAN_API_KEYS}
      POURPLAN_TILES_URL: ${POURPLAN_TILES_URL:-}
      POURPLAN_TILES_CREDIT: ${POURPLAN_TILES_CREDIT:-}
    ports:
      - ${PUBLISH:-127.0.0.1:8000}:8000

  worker:
    <<: *pourplan
    command: [worker]
    environment:
      <<: *shared
      POURPLAN_HEALTH_FILE: /tmp/pourplan-health
    healthcheck:
      test: [CMD-SHELL, 'find "$$POURPLAN_HEALTH_FILE" -newermt "30 seconds ago" | grep -q .']
      interval: 10s
      start_period: 30s
    deploy:
      replicas: 2

  # OSRM, which asks for no key. Its port is therefore not published.
  router:
    <<: *pourplan
    profiles: [roads]
    command: [router, --roads, /maps/region.osm.pbf, --host, 0.0.0.0]
    environment: {}
    depends_on: {}
    volumes:
      - type: bind
        source: ${ROADS_FILE:-./region.osm.pbf}
        target: /maps/region.osm.pbf
        read_only: true
        bind:
          create_host_path: false
      - roads:/var/lib/pourplan
    healthcheck:
      test: [CMD, python, -P, -c, "import socket; socket.create_connection(('127.0.0.1', 5000))"]
      interval: 5s
      # It listens once the map is prepared, which for a large one takes long.
      start_period: 6h

volumes:
  postgres:
  roads:
