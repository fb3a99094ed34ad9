"""Each app's `urls` has its pages as `urlpatterns`, and its routes under /api/v1/ as `api`."""

from importlib import import_module

from django.urls import URLPattern, URLResolver, include, path
from django.urls.resolvers import RoutePattern

from assessor.web.health import healthz
from assessor.web.routes import SlashOptional
from assessor.web.schema import Schema, browsable

import_module("assessor.web.pages")  # registers the <day:...> converter

_APPS = [
    "assessor.people",
    "assessor.markets",
    "assessor.rights",
    "assessor.rota",
    "deals.sources",
    "deals.sources.clearances",
    "deals.sheets",
    "deals.references",
    "deals.log",
    "deals.log.attachments",
    "deals.log.contacts",
    "deals.log.escalations",
    "deals.postings",
    "deals.messages",
    "deals.messages.line",
    "deals.messages.mailboxes",
    "deals.messages.archive",
    "publishing.notices",
    "publishing.journal",
    "publishing.assessments",
    "publishing.assessments.source_records",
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
    "publishing.compliance.influence",
    "publishing.blotter",
    "publishing.work",
]
_modules = [import_module(f"{app}.urls") for app in _APPS]
_api = [route for module in _modules for route in module.api]

urlpatterns: list[URLPattern | URLResolver] = [
    path("healthz", healthz, name="healthz"),
    SlashOptional(
        RoutePattern("api/v1/"),
        [
            path("schema/", Schema.as_view(), name="api-schema"),
            path("docs/", browsable, name="api-docs"),
            path("", include((_api, "api"))),
        ],
    ),
    *(route for module in _modules for route in module.urlpatterns),
]
