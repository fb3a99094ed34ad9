"""Django settings. What differs between desks comes from the environment, through `assessor.runtime.config`."""

from pathlib import Path

import django_stubs_ext

from assessor.engine.postings import Sort
from assessor.runtime import config, logs, mail

django_stubs_ext.monkeypatch()

_desk, _mail = config.load(), mail.load()
_package = Path(__file__).resolve().parent
_assets = _package / "_bundled" if (_package / "_bundled").is_dir() else _package.parent

DATA_DIR = _desk.data_dir
CHECKPOINT_DIR = DATA_DIR / "checkpoints"
KEY_DIR = DATA_DIR / "keys"
DEMO = _desk.demo
SITE_URL = _desk.url
SECRET_KEY = _desk.secret_key
ALLOWED_HOSTS = _desk.allowed_hosts
DATABASES = {"default": _desk.database}
DATABASE_OWNER = _desk.database_owner  # for `migrate` and `restore`
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "guardian",
    "knox",
    "rest_framework",
    "assessor.runtime",
    "assessor.web",
    "assessor.audit",
    "assessor.audit.names",
    "assessor.audit.outbox",
    "assessor.people",
    "django.contrib.auth",  # after people, whose `changepassword` then replaces its own
    "assessor.markets",
    "assessor.rota",
    "deals.sources",
    "deals.sources.clearances",
    "deals.sheets",
    "deals.references",
    "deals.log",
    "deals.log.attachments",
    "deals.log.escalations",
    "deals.postings",
    "deals.messages",
    "deals.messages.mailboxes",
    "deals.messages.archive",
    "publishing.notices",
    "publishing.journal",
    "publishing.assessments",
    "publishing.assessments.alerts",
    "publishing.assessments.kept",
    "publishing.assessments.notes",
    "publishing.releases",
    "publishing.releases.corrections",
    "publishing.releases.commentary",
    "publishing.releases.deadlines",
    "publishing.freezes",
    "publishing.releases.opening",
    "publishing.reviews",
    "publishing.complaints",
    "publishing.subscribers",
    "publishing.compliance",
    "publishing.compliance.assurance",
    "publishing.blotter",
    "publishing.work",
    "publishing.demo",
]

MIDDLEWARE = [
    "assessor.web.middleware.KeepMethod",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "assessor.web.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "assessor.people.middleware.Gate",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "assessor.web.middleware.RefusalPages",
]

ROOT_URLCONF = "assessor.urls"
WSGI_APPLICATION = "assessor.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "assessor.web.pages.site",
                "publishing.subscribers.accounts.agency.in_pages",
            ],
            "builtins": ["assessor.web.templatetags.desk", "assessor.web.templatetags.components"],
        },
    }
]

UPLOAD_KINDS = {
    "inputs": "deals.log.uploads.kind.DealSheets",
    "references": "deals.references.imports.PriceFiles",
    **{sort.value: f"deals.postings.uploads.{sort}" for sort in Sort},
    "history": "publishing.releases.opening.kind.OpeningHistory",
}
BIG_UPLOAD_BYTES = 400_000  # from this size on, the worker reads and commits a file


OUTSIDE_SYMBOLS = "deals.references.series.symbols"  # what a methodology may read beside markets
PUBLISHED_RANGES = "publishing.releases.queries.ranges"  # what an apprentice's figures are compared with

FORM_RENDERER = "assessor.web.forms.Renderer"

AUTH_USER_MODEL = "people.User"
AUTHENTICATION_BACKENDS = ["django.contrib.auth.backends.ModelBackend", "guardian.backends.ObjectPermissionBackend"]
ANONYMOUS_USER_NAME = None
KNOX_TOKEN_MODEL = "people.Token"
MIGRATION_MODULES = {"knox": None}  # its migrations would make its own table too
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"  # messages may name a source
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # a tick box for each day of a long back-fill

# An https address means that a proxy in front ends TLS, and says so in X-Forwarded-Proto.
_https = SITE_URL.startswith("https://")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _https else None
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{name: ["'none'"] for name in ("default-src", "base-uri", "frame-ancestors")},
        **{name: ["'self'"] for name in ("script-src", "style-src", "connect-src", "form-action")},
        "img-src": ["'self'", "data:"],
    }
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["assessor.people.tokens.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["assessor.web.parsers.ExactJSONParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_THROTTLE_CLASSES": ["assessor.people.limits.SubscriberThrottle"],
    "NUM_PROXIES": _desk.proxies,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "assessor.web.api.refuse",
    "URL_FORMAT_OVERRIDE": None,
}
CALLS_A_MINUTE = _desk.calls_a_minute  # of each subscriber
SPECTACULAR_SETTINGS = {
    "TITLE": "Spotdesk API",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Without the usual hook, choices stay with their fields instead of becoming shared, clashing enums.
    "POSTPROCESSING_HOOKS": ["assessor.web.schema.add_refusals"],
}

STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # a handful of files, so no collectstatic step

USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"

EMAIL_BACKEND, EMAIL_FILE_PATH, EMAIL_TIMEOUT = _mail.backend, DATA_DIR / "mail", 10
EMAIL_HOST, EMAIL_PORT, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail.host, _mail.port, _mail.user, _mail.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _mail.scheme == "smtp+tls", _mail.scheme == "smtps"
DEFAULT_FROM_EMAIL = _desk.sender
OUTGOING_TEXT_CHECK = "deals.sources.confidence.require_nameless"
OUTBOX_CARRIERS = {"email": "assessor.audit.outbox.mail.send", "webhook": "publishing.subscribers.push.webhooks.send"}
WEBHOOK_NETWORKS = _desk.webhook_networks
MAILBOX_NETWORKS = _desk.mailbox_networks  # apart, since any subscriber can aim a webhook

_SECONDS_BETWEEN_SWEEPS = {
    "assessor.audit.outbox.tasks.sweep": 1,
    "deals.sheets.tasks.sweep": 1,
    "deals.messages.mailboxes.tasks.sweep": 30,
    "publishing.assessments.tasks.sweep": 2,
    "publishing.releases.tasks.withhold": 5,
    "publishing.releases.deadlines.tasks.warn": 30,
    "publishing.compliance.tasks.sweep": 2,
    "publishing.compliance.tasks.watch_influence": 60,
    "publishing.compliance.tasks.keep_watch": 600,
    "publishing.subscribers.tasks.push": 1,
    "publishing.subscribers.tasks.issue": 3,
}
CELERY_BROKER_URL = _desk.broker_url
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": max(seconds, 10)}}
    for task, seconds in _SECONDS_BETWEEN_SWEEPS.items()
}

# For /healthz: what counts the work that was due before a moment, and the seconds that it may take.
OVERDUE_CHECKS = {
    "drafts": ("publishing.assessments.schedule.overdue", 60),
    "releases": ("publishing.subscribers.push.releases.overdue", 60),
    "outbox": ("assessor.audit.outbox.delivery.overdue", 60),
    "uploads": ("deals.sheets.background.overdue", 900),
}

LOGGING = logs.configuration()
