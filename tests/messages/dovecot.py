"""Debian's Dovecot on loopback, with one account, and a relay that drops connections to it."""

import imaplib
import os
import pwd
import select
import socket
import socketserver
import tempfile
import threading
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from grp import getgrgid
from ipaddress import ip_address
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from assessor.runtime.folder import DataFolder, is_root
from assessor.runtime.processes import Process
from tests.debian import free_port, lacking

PASSWORD = "invented-for-the-test"
_CONFIG = """
base_dir = {home}/sockets
state_dir = {home}/state
log_path = /dev/stderr
protocols = imap
listen = 127.0.0.1
ssl_cert = <{home}/certificate.pem
ssl_key = <{home}/key.pem
default_login_user = {user}
default_internal_user = {user}
default_internal_group = {group}
first_valid_uid = 1
auth_failure_delay = 0
mail_fsync = never
mail_location = maildir:{home}/mail/%u
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={home}/mail/%u
}}
service anvil {{
  chroot =
  unix_listener anvil-auth-penalty {{
    mode = 0
  }}
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {port}
  }}
  inet_listener imaps {{
    port = {tls_port}
  }}
}}
"""


@dataclass
class Dovecot:
    home: Path
    port: int
    tls_port: int

    @contextmanager
    def signed_in(self, user):
        with imaplib.IMAP4("127.0.0.1", self.port, timeout=60) as client:
            client.login(user, PASSWORD)
            yield client

    def deliver(self, user, *mails, folder="Deals", anew=False):
        """Making the folder anew changes its UIDVALIDITY."""
        with self.signed_in(user) as client:
            if anew:
                client.delete(folder)
            client.create(folder)
            for each in mails:
                assert client.append(folder, None, None, bytes(each))[0] == "OK"

    def answers(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True
        return False


@contextmanager
def dovecot():
    if not Path("/usr/lib/dovecot/imap").exists():
        lacking("dovecot-imapd")
    account = pwd.getpwnam("nobody") if is_root() else pwd.getpwuid(os.getuid())
    with tempfile.TemporaryDirectory(prefix="spotdesk-imap-", dir="/tmp") as name:
        running = Dovecot(home := Path(name), free_port(), free_port())
        names = {"user": account.pw_name, "group": getgrgid(account.pw_gid).gr_name, "password": PASSWORD}
        (home / "dovecot.conf").write_text(_CONFIG.format(**vars(running), **names))
        _certify(home)
        for path in (home, *home.iterdir()):
            os.chown(path, account.pw_uid, account.pw_gid)
        server = Process(DataFolder(home), "imap")
        command = ["/usr/sbin/dovecot", "-F", "-c", home / "dovecot.conf"]
        server.start(command, cwd=home, account=account if is_root() else None, env={"PATH": os.defpath})
        try:
            server.wait_for(running.answers)
            yield running
        finally:
            server.stop()


def _certify(home):
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=A test")
    dates = datetime(2020, 1, 1, tzinfo=UTC), datetime(2120, 1, 1, tzinfo=UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *dates)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), False)
    pem = serialization.Encoding.PEM
    (home / "certificate.pem").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    (home / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )


@contextmanager
def relay(port):
    """Passes on the server's answers up to the bytes in its `drops_at`, and then hangs up."""

    class Passing(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as far:
                while data := (side := select.select([far, self.request], [], [])[0][0]).recv(65536):
                    if side is far and server.drops_at and server.drops_at in data:
                        self.request.sendall(data.partition(server.drops_at)[0])
                        return
                    (self.request if side is far else far).sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Passing) as server:
        server.drops_at = b""
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield server
        finally:
            server.shutdown()
