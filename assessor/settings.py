"""Django settings. What differs between desks comes from the environment, through `assessor.runtime.config`."""

from pathlib import Path

import django_stubs_ext

from assessor.runtime import config

django_stubs_ext.monkeypatch()

_desk = config.load()
_package = Path(__file__).resolve().parent
_assets = _package / "_bundled" if (_package / "_bundled").is_dir() else _package.parent

DATA_DIR = _desk.data_dir
DEMO = _desk.demo
SECRET_KEY = _desk.secret_key
ALLOWED_HOSTS = _desk.allowed_hosts
DATABASES = {"default": _desk.database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "django.contrib.auth",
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
    "pgtrigger",
    "rest_framework",
    "assessor.runtime",
    "assessor.web",
    "assessor.audit",
    "assessor.people",
    "assessor.markets",
    "deals.sources",
    "deals.sheets",
    "deals.references",
    "deals.log",
    "publishing.assessments",
    "publishing.releases",
    "publishing.compliance",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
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
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True  # a handful of files, so no collectstatic step

USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"

CELERY_BROKER_URL = _desk.broker_url
