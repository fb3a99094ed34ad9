from typing import Any

from django.core.management.base import BaseCommand, CommandError

from publishing.compliance.verification.run import verify_desk


class Command(BaseCommand):
    help = "Check the trail, hold every record against it, and replay every price. Exits 0 only if all agree."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        tally = verify_desk(self.stdout.write)
        self.stdout.write(
            f"Checked: trail entries {tally.entries:,}, records {tally.records:,}, "
            f"archived files {tally.files:,}, prices {tally.prices:,}."
        )
        if tally.faults:
            raise CommandError(f"The desk does not verify. Faults found: {tally.faults:,}.")
        self.stdout.write("The trail is whole, the records match it, and every price replays.")
