# A desk behind your own TLS proxy. docs/deployment.md says what goes in .env: no secret has a default.

x-environment: &environment
  DATABASE_URL: postgres://spotdesk_app:${DATABASE_APP_PASSWORD:?Set it in .env}@database:5432/spotdesk
  REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@broker:6379/0
  SPOTDESK_SECRET_KEY: ${SPOTDESK_SECRET_KEY:?Set it in .env}
  SPOTDESK_URL: ${SPOTDESK_URL:?Set it in .env}
  SPOTDESK_DATA_DIR: /data
  SPOTDESK_PROXIES: ${SPOTDESK_PROXIES:-1}
  SPOTDESK_ALLOWED_HOSTS: ${SPOTDESK_ALLOWED_HOSTS:-}
  SPOTDESK_CALLS_A_MINUTE: ${SPOTDESK_CALLS_A_MINUTE:-}
  SPOTDESK_SMTP_URL: ${SPOTDESK_SMTP_URL:-}
  SPOTDESK_MAIL_FROM: ${SPOTDESK_MAIL_FROM:-spotdesk@localhost}
  SPOTDESK_WEBHOOK_NETWORKS: ${SPOTDESK_WEBHOOK_NETWORKS:-}
  SPOTDESK_MAILBOX_NETWORKS: ${SPOTDESK_MAILBOX_NETWORKS:-}

x-desk: &desk
  build: .
  environment: *environment
  volumes: ["files:/data"]
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 20s

x-celery: &celery
  <<: *desk
  environment:
    <<: *environment
    CELERY_SKIP_CHECKS: "1"
    SPOTDESK_PULSE_FILE: /tmp/pulse
  depends_on:
    migrate: {condition: service_completed_successfully}
    broker: {condition: service_healthy}
  healthcheck:
    test: [CMD-SHELL, "find /tmp/pulse -mmin -1 | grep -q ."]
    interval: 15s
    start_period: 60s

services:
  database:
    image: postgres:17-bookworm
    # Failed statements and their details quote values, and a source's name must not reach a log.
    command: [postgres, --log_min_error_statement=panic, --log_error_verbosity=terse, --max_connections=200]
    environment:
      POSTGRES_USER: spotdesk_owner
      POSTGRES_PASSWORD: ${DATABASE_OWNER_PASSWORD:?Set it in .env}
      POSTGRES_DB: spotdesk
    volumes: ["database:/var/lib/postgresql/data"]
    user: postgres
    shm_size: 256m
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=spotdesk_owner, --dbname=spotdesk]
      interval: 5s
      start_period: 60s

  broker: # saves nothing, as PostgreSQL is the only memory
    image: redis:7-bookworm
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    user: redis
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, "redis-cli -p 6379 ping | grep -q PONG"]
      interval: 5s

  migrate: # the only one of the desk's services that knows the owner's password
    <<: *desk
    command: [spotdesk, migrate, --no-input]
    environment:
      <<: *environment
      DATABASE_OWNER_URL: postgres://spotdesk_owner:${DATABASE_OWNER_PASSWORD:?Set it in .env}@database:5432/spotdesk
    restart: "no"
    depends_on:
      database: {condition: service_healthy}

  web:
    <<: *desk
    command: [gunicorn, "--config=python:assessor.runtime.gunicorn", "--bind=0.0.0.0:8000"]
    ports: ["127.0.0.1:${SPOTDESK_PORT:-8000}:8000"]
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, python, -c, "import http.client as h; c = h.HTTPConnection('127.0.0.1:8000', timeout=10); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
      interval: 15s
      start_period: 60s

  worker:
    <<: *celery
    command: [celery, --quiet, --app=assessor.celery, worker, --without-heartbeat]

  beat:
    <<: *celery
    command: [celery, --quiet, --app=assessor.celery, beat]

volumes:
  database:
  files:
