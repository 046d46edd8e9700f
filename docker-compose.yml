# Postgres, its migration, the API and workers. docs/operations.md explains it.
#
#   export POSTGRES_PASSWORD=$(openssl rand -hex 16) POURPLAN_API_KEYS=$(openssl rand -hex 24)
#   docker compose up --build --scale worker=4

x-shared: &shared
  POURPLAN_DATABASE_URL: postgresql://pourplan@postgres/pourplan
  PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD}
  POURPLAN_WEBHOOK_URLS: ${POURPLAN_WEBHOOK_URLS:-}

x-pourplan: &pourplan
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 15s
  environment: *shared
  depends_on:
    migrate:
      condition: service_completed_successfully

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

volumes:
  postgres:
