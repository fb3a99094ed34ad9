"""Choosing what is pushed, and sending it again."""

import json
import uuid
from collections.abc import Collection
from urllib.parse import urlsplit

from assessor import clock
from assessor.audit import trail
from assessor.audit.outbox import posting
from assessor.audit.outbox.models import Message
from assessor.audit.trail import action
from assessor.markets.access import Right, reports_for
from assessor.people.access import require_role
from assessor.people.models import Role, User
from assessor.refusals import Conflict, Invalid
from publishing.subscribers.models import Mailing, Webhook
from publishing.subscribers.push import webhooks
from publishing.subscribers.push.addresses import destination

MOST_WEBHOOKS = 5


@action
def choose_mail(*, prices: Collection[str], files: Collection[str], by: User) -> None:
    """The codes of the reports wanted, each way."""
    require_role(by, Role.SUBSCRIBER)
    reports = reports_for(by, Right.PRICES).filter(code__in=[*prices, *files])
    if unknown := {*prices, *files} - {each.code for each in reports}:
        raise Invalid(reports=f"You take no report {', '.join(sorted(unknown))}.")
    if reports and not by.email:
        raise Conflict("no_email", "Your account has no e-mail address. Ask the agency to add one.")
    User.objects.select_for_update(no_key=True).get(pk=by.pk)
    Mailing.objects.filter(user=by).delete()
    Mailing.objects.bulk_create(
        Mailing(user=by, report=each, prices=each.code in prices, files=each.code in files) for each in reports
    )
    chosen = {"prices": sorted(prices), "files": sorted(files)}
    trail.enter("mailing.chosen", "Chose what to get by e-mail", by=by, about=[by], after=chosen)


@action
def add_webhook(url: str, *, by: User) -> Webhook:
    require_role(by, Role.SUBSCRIBER)
    if Webhook.objects.filter(owner=by, is_active=True).count() >= MOST_WEBHOOKS:
        raise Conflict("too_many", f"An account has at most {MOST_WEBHOOKS} webhooks. Remove one first.")
    destination(url)
    hook = Webhook.objects.create(owner=by, url=url, secret=webhooks.new_secret(), at=clock.now())
    trail.enter("webhook.added", f"Added a webhook at {_host(hook)}", by=by, about=[by, hook])
    return hook


@action
def remove_webhook(hook: Webhook, *, by: User) -> None:
    if hook.owner != by:
        require_role(by, Role.ADMINISTRATOR)
    Webhook.objects.filter(pk=hook.pk).update(is_active=False)
    Message.objects.filter(due_at__isnull=False, details__webhook=hook.pk).update(due_at=None)
    trail.enter("webhook.removed", f"Removed a webhook at {_host(hook)}", by=by, about=[hook.owner, hook])


def try_webhook(hook: Webhook, *, by: User) -> None:
    if hook.owner != by:
        require_role(by, Role.ADMINISTRATOR)
    body = json.dumps({"type": "test", "timestamp": clock.now().isoformat(), "data": {}})
    posting.post([webhooks.message_for(hook, topic=f"test:{uuid.uuid4()}", subject="A test", body=body)])


@action
def send_again(message: Message, *, by: User) -> None:
    """With the same id, so that the receiver can tell."""
    if message.recipient != by:
        require_role(by, Role.ADMINISTRATOR)
    posting.send_again(message)
    trail.enter("delivery.repeated", f'Sent "{message.subject}" again', by=by, about=[message])


def _host(hook: Webhook) -> str:
    """The rest of the address may hold the receiver's own secret."""
    return urlsplit(hook.url).netloc
