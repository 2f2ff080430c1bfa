# PostgreSQL, gunicorn and a worker. See docs/how-to/operating.md.
name: popweb

x-popweb: &popweb
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  environment:
    DATABASE_URL: postgres://popweb@database/popweb
    # Apart from the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    POPWEB_SECRET_KEY: ${POPWEB_SECRET_KEY:?Set it in .env}
    POPWEB_HTTPS_URL: ${POPWEB_HTTPS_URL:-}
    POPWEB_PROXIES: ${POPWEB_PROXIES:-0}
    POPWEB_ALLOWED_HOSTS: ${POPWEB_ALLOWED_HOSTS:-}
    POPWEB_TIME_ZONE: ${POPWEB_TIME_ZONE:-UTC}
    POPWEB_HEAVY_PLACES: ${POPWEB_HEAVY_PLACES:-}
    POPWEB_HEAVY_QUEUE: ${POPWEB_HEAVY_QUEUE:-}
    POPWEB_KEPT_MB: ${POPWEB_KEPT_MB:-}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}

x-service: &service
  <<: *popweb
  restart: unless-stopped
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  database:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: popweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server does not open while it is setting itself up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=popweb]
      interval: 5s
      start_period: 60s

  migrate:
    <<: *popweb
    command: [popweb, migrate, --no-input]
    depends_on:
      database:
        condition: service_healthy

  web:
    <<: *service
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 30s
      timeout: 20s
      start_period: 30s

  worker:
    <<: *service
    command: [popweb, worker]
    healthcheck:
      test: [CMD, popweb, worker, --check]
      interval: 30s
      timeout: 20s
      start_period: 30s

volumes:
  database:
