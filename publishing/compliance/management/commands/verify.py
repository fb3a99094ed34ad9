from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from assessor.audit import signing
from assessor.engine.wording import counted
from publishing.compliance.packs.checking import check_pack
from publishing.compliance.packs.container import Unreadable
from publishing.compliance.verification.run import verify_desk

UNREADABLE = 2


class Command(BaseCommand):
    help = (
        "Check the trail, hold every record against it, and replay every price: of the desk, or with no database, "
        "of an evidence pack. Exits 0 only if all agree."
    )
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.allow_abbrev = False
        parser.add_argument("pack", nargs="?", type=Path, metavar="PACK.zip")
        parser.add_argument(
            "--key", default="", help="the signer that you trust: a public key's file, or its fingerprint"
        )

    def handle(self, *args: Any, pack: Path | None, key: str, **options: Any) -> None:
        if pack:
            self._pack(Path(pack), _fingerprint(key))
        else:
            self._desk(_fingerprint(key))

    def _desk(self, trusted: str) -> None:
        tally = verify_desk(self.stdout.write, trusted)
        self.stdout.write(str(tally))
        for certificate, prices in tally.disposed.items():
            when = f"{certificate.at:%Y-%m-%d}"
            self.stdout.write(f"Not replayed: {counted(prices, 'price')}, under {certificate} of {when}.")
        if tally.faults:
            raise CommandError(f"The desk does not verify. Faults found: {tally.faults:,}.")
        others = " other" * any(tally.disposed.values())
        self.stdout.write(f"The trail is whole, the records match it, and every{others} price replays.")

    def _pack(self, path: Path, trusted: str) -> None:
        try:
            verdict = check_pack(path, trusted)
        except Unreadable as error:
            raise CommandError(f"{path}: {error}", returncode=UNREADABLE) from None
        if verdict.signer:
            held = "the key that you trust" if verdict.signer == trusted else "hold it against the agency's with --key"
            self.stdout.write(
                f"Signed by {verdict.signer}" + (f" ({held})." if trusted in ("", verdict.signer) else ".")
            )
        for line in (*verdict.faults, *verdict.remarks):
            self.stdout.write(line)
        if verdict.faults:
            raise CommandError(f"The pack does not verify. Faults found: {len(verdict.faults):,}.")
        self.stdout.write("The pack verifies.")


def _fingerprint(key: str) -> str:
    if not key or key.startswith("SHA256:"):
        return key
    try:
        with Path(key).open("rb") as file:
            return signing.fingerprint_of(file.read(10_000))
    except (OSError, ValueError) as error:
        raise CommandError(f"--key: {error}", returncode=UNREADABLE) from None
