"""One read-only visit to a folder on an IMAP server (RFC 3501)."""

import imaplib
import re
import socket
import ssl
from base64 import b64encode
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from threading import Timer

from deals.messages.formats import limits
from deals.messages.mailboxes import hosts, passwords
from deals.messages.mailboxes.models import Mailbox, Security

SECONDS_OF_SILENCE = 20
SECONDS_IN_ALL = 180
START_KEPT = 64 * 1024  # of an e-mail that is too large: its headers and first words

_SEARCHED_AT_ONCE = 20_000  # imaplib refuses a longer answer than a million bytes


class Trouble(Exception):
    """In words for the page. They never repeat the server's, which could hold the password."""


class Withheld(Exception):
    """The server has the e-mail, and does not give it now."""


@dataclass(frozen=True, slots=True)
class Download:
    content: bytes
    is_whole: bool


class _Connection(imaplib.IMAP4):
    def __init__(self, host: str, link: socket.socket) -> None:
        self._link = link
        super().__init__(host)

    def _create_socket(self, timeout: float | None) -> socket.socket:
        return self._link

    def read(self, size: int) -> bytes:
        if size > limits.MAX_BYTES + 1:
            raise Trouble("The server sent more than it was asked for.")
        return super().read(size)


class Folder:
    def __init__(self, server: imaplib.IMAP4, name: str) -> None:
        self._server = server
        status, counts = server.select(_quoted(_in_utf7(name)), readonly=True)
        if status != "OK":
            raise Trouble(f"The server has no folder {name}, or does not let this account read it.")
        self._count = int(counts[-1] or 0)
        self.uid_validity = int(server.response("UIDVALIDITY")[1][-1] or 0)
        if not 0 < self.uid_validity < 2**32:
            raise Trouble("The server gives its e-mail no lasting numbers (UIDVALIDITY).")

    def uids_after(self, last: int, since: date | None) -> list[int]:
        found: set[int] = set()
        dated = ["SINCE", f"{since:%d-%b-%Y}"] if since else []
        # From the end, because deleting an e-mail meanwhile moves the later ones forward.
        for end in range(self._count, 0, -_SEARCHED_AT_ONCE):
            places = f"{max(1, end - _SEARCHED_AT_ONCE + 1)}:{end}"
            status, lines = self._server.uid("SEARCH", places, "UID", f"{last + 1}:*", *dated)
            if status != "OK":
                raise Trouble("The server would not list the folder.")
            found.update(int(uid) for line in lines if line for uid in line.split())
        return sorted(uid for uid in found if uid > last)  # `*` matches the last e-mail, however old

    def download(self, uid: int) -> Download | None:
        """None if it has been deleted. Raises `Withheld`."""
        facts = b" ".join(each for each in self._fetch(uid, "RFC822.SIZE") if isinstance(each, bytes))
        size = re.search(rb"(?i)RFC822\.SIZE (\d+)", facts)
        if size is None:
            return None
        is_too_large = int(size[1]) > limits.MAX_BYTES
        most = START_KEPT if is_too_large else limits.MAX_BYTES + 1  # some servers only estimate the size
        parts = self._fetch(uid, f"BODY.PEEK[]<0.{most}>")
        content = next((each[1] for each in parts if isinstance(each, tuple)), b"")
        if not content and int(size[1]):
            raise Withheld
        if is_too_large or len(content) > limits.MAX_BYTES:
            return Download(content[:START_KEPT], is_whole=False)
        return Download(content, is_whole=True)

    def _fetch(self, uid: int, what: str) -> list[bytes | tuple[bytes, bytes] | None]:
        self._server.response("FETCH")  # drops what the server said unasked, or before it refused
        status, parts = self._server.uid("FETCH", str(uid), f"({what})")
        if status != "OK":
            raise Withheld
        return list(parts)


@contextmanager
def visiting(mailbox: Mailbox) -> Iterator[Folder]:
    """Raises `Trouble`, or `Invalid` about the host or the password."""
    password = passwords.unlock(mailbox.locked_password)
    try:
        with ExitStack() as stack:
            link = stack.enter_context(_connect(mailbox))
            cut_off = Timer(SECONDS_IN_ALL, _cut, [stack.enter_context(link.dup())])  # for a server that trickles
            cut_off.start()
            stack.callback(cut_off.cancel)
            if mailbox.security == Security.TLS:
                link = stack.enter_context(ssl.create_default_context().wrap_socket(link, server_hostname=mailbox.host))
            server = _Connection(mailbox.host, link)
            stack.callback(_hang_up, server)
            if mailbox.security == Security.STARTTLS:
                _start_tls(server)
            _sign_in(server, mailbox.username, password)
            yield Folder(server, mailbox.folder)
            with suppress(OSError, imaplib.IMAP4.error):
                server.logout()
    except ssl.SSLCertVerificationError as error:
        raise Trouble(f"The server's certificate is not trusted: {error.verify_message.rstrip('.')}.") from None
    except TimeoutError:
        raise Trouble("The server did not answer in time. Check the port and the kind of security.") from None
    except (ssl.SSLEOFError, ConnectionError, imaplib.IMAP4.abort):
        raise Trouble("The connection was lost. The next poll goes on from where this one stopped.") from None
    except (OSError, imaplib.IMAP4.error):
        raise Trouble("The server did not answer as IMAP does. Check the port and the kind of security.") from None


def _connect(mailbox: Mailbox) -> socket.socket:
    for address in hosts.addresses_of(mailbox.host, mailbox.port, mailbox.security)[:4]:
        with suppress(OSError):
            return socket.create_connection((address, mailbox.port), SECONDS_OF_SILENCE)
    raise Trouble(f"Nothing answers at {mailbox.host} on port {mailbox.port}.")


def _cut(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)


def _hang_up(server: imaplib.IMAP4) -> None:
    with suppress(OSError):
        server.shutdown()


def _start_tls(server: imaplib.IMAP4) -> None:
    if "STARTTLS" not in server.capabilities:
        raise Trouble("The server does not offer STARTTLS, so the password was not sent.")
    server.starttls(ssl.create_default_context())


def _sign_in(server: imaplib.IMAP4, username: str, password: str) -> None:
    try:
        if (username + password).isascii():
            server.login(_quoted(username), password)  # imaplib quotes only the password
        else:
            server.authenticate("PLAIN", lambda _: f"\0{username}\0{password}".encode())
    except imaplib.IMAP4.abort:
        raise
    except imaplib.IMAP4.error:
        raise Trouble("The server refused the user name or the password.") from None


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _in_utf7(name: str) -> str:
    """IMAP's own kind, for the names of folders."""

    def encoded(run: re.Match[str]) -> str:
        return "&" + b64encode(run[0].encode("utf-16-be"), b"+,").decode().rstrip("=") + "-"

    return re.sub(r"[^ -~]+", encoded, name.replace("&", "&-"))
