"""Where a mailbox may be."""

import re

from django.conf import settings

from assessor.refusals import Invalid
from assessor.web import networks
from deals.messages.mailboxes.models import Security


def addresses_of(host: str, port: int, security: str) -> list[str]:
    """Asked at set-up and again at each poll, since a name can come to mean another address."""
    if not re.fullmatch(r"[A-Za-z0-9._-]+|[0-9A-Fa-f:.]+", host):
        raise Invalid(host="Give the server's name alone, such as imap.example.com.")
    addresses = networks.look_up(host, port)
    if not addresses:
        raise Invalid(host=f"The name {host} cannot be found.")
    if not all(map(networks.is_public, networks.outside(addresses, settings.MAILBOX_NETWORKS))):
        raise Invalid(
            host="That server is on a private network. The operator can allow it with SPOTDESK_MAILBOX_NETWORKS."
        )
    if security == Security.NONE and not all(each.is_loopback for each in addresses):
        raise Invalid(security="A password leaves this machine only over TLS or STARTTLS.")
    return [str(each) for each in addresses]
