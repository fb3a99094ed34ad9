"""Freezes on the pages of the apps below this one."""

from typing import Any

from django import template
from django.template.context import Context

from assessor.markets.access import Right
from deals.postings.layouts import LAYOUTS
from deals.postings.queries import waiting
from publishing.assessments.models import Status
from publishing.freezes import queries

register = template.Library()

MOST_FREEZES, MOST_POSTINGS = 30, 200


@register.inclusion_tag("freezes/unreleased.html", takes_context=True)
def unreleased_freezes(context: Context, submitted: bool = False) -> dict[str, Any]:
    found = queries.freezes(user := context["user"]).exclude(status=Status.RELEASED)
    if submitted:
        found = found.filter(status__in=(Status.SUBMITTED, Status.APPROVED))
    lines = [(each, queries.Signed(each.version_id)) for each in found.order_by("-date", "market")[:MOST_FREEZES]]
    return {"lines": lines, "submitted": submitted, "waiting": waiting(user).count() if submitted else 0}


@register.inclusion_tag("freezes/boards.html", takes_context=True)
def posted_boards(context: Context, report: str = "", words: str = "") -> dict[str, Any]:
    markets = [each for each in queries.markets(context["user"], Right.PRICES) if report in ("", each.report.code)]
    wanted = words.casefold().split()
    return {"markets": [each for each in markets if all(word in f"{each} {each.name}".casefold() for word in wanted)]}


@register.inclusion_tag("freezes/working.html", takes_context=True)
def freeze_working(context: Context) -> dict[str, Any]:
    """For a stored version's page, and for the evidence of one of its prices."""
    shown, price = context["shown"], context.get("price")
    signed = queries.Signed(price.approval.version_id if price else context["version"].pk)
    signed.frozen = shown.working.evidence.frozen  # its postings may have been fetched already
    behind = signed.behind(price, MOST_POSTINGS) if price else []
    listings = {line.listing.pk for line in behind}
    findings = [
        each for each in signed.account.findings if not price or each.listing in listings or each.period == price.period
    ]
    return {
        "day": shown.day,
        "tz": shown.rules.tz,
        "signed": signed,
        "price": price,
        "groups": [
            (LAYOUTS[sort], own)
            for sort in signed.frozen.sorts
            if (own := [each for each in behind if each.listing.sort == sort])
        ],
        "exceptions": signed.with_postings(findings[:MOST_POSTINGS]),
        "more": max(len(findings) - MOST_POSTINGS, 0),
        "batches": signed.frozen.batches[-MOST_FREEZES:],
    }
