"""The carrier of webhooks, which signs as the Standard Webhooks specification has it."""

import base64
import hmac
import secrets
import socket
import ssl
from contextlib import closing, suppress
from http.client import HTTPConnection
from threading import Timer

from assessor import clock
from assessor.audit.outbox.models import Message
from publishing.subscribers.models import Webhook
from publishing.subscribers.push.addresses import Destination, destination

CHANNEL = "webhook"
SECONDS = 10
_SECRET_PREFIX = "whsec_"


class Undelivered(Exception):
    pass


def new_secret() -> str:
    return _SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def message_for(hook: Webhook, *, topic: str, subject: str, body: str) -> Message:
    return Message(
        topic=f"{topic} webhook:{hook.pk}",
        channel=CHANNEL,
        address=hook.url,
        recipient_id=hook.owner_id,
        subject=subject,
        body=body,
        details={"webhook": hook.pk},
    )


def send(message: Message) -> None:
    hook = Webhook.objects.select_related("owner").get(pk=message.details["webhook"])
    if not (hook.is_active and hook.owner.has_access):
        raise Undelivered("The webhook has been removed, or its owner's access has ended.")
    body, sent_at = message.body.encode(), int(clock.now().timestamp())
    key = base64.b64decode(hook.secret.removeprefix(_SECRET_PREFIX))
    signature = hmac.digest(key, f"{message.key}.{sent_at}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Spotdesk",
        "webhook-id": str(message.key),
        "webhook-timestamp": str(sent_at),
        "webhook-signature": f"v1,{base64.b64encode(signature).decode()}",
    }
    status = _post(destination(message.address), body, headers)
    if status // 100 != 2:
        raise Undelivered(f"It answered {status}." + (" Redirects are not followed." if status // 100 == 3 else ""))


def _post(target: Destination, body: bytes, headers: dict[str, str]) -> int:
    with closing(HTTPConnection(target.host, target.port)) as connection:
        connection.sock = _connect(target)
        if target.secure:
            connection.sock = ssl.create_default_context().wrap_socket(connection.sock, server_hostname=target.host)
        # A socket's own timeout starts again with every byte, so a slow receiver could keep it for ever.
        limit = Timer(SECONDS, _cut, [connection.sock])
        limit.start()
        try:
            connection.request("POST", target.path, body, {"Host": target.authority, **headers})
            return connection.getresponse().status
        finally:
            limit.cancel()


def _connect(target: Destination) -> socket.socket:
    *others, last = target.addresses[:3]
    for address in others:
        with suppress(OSError):
            return socket.create_connection((address, target.port), SECONDS / 2)
    return socket.create_connection((last, target.port), SECONDS)


def _cut(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)
