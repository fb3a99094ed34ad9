from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from assessor.people.first_start import setup_path
from assessor.people.models import User


class Command(BaseCommand):
    help = "Print the address at which an empty desk gets its first administrator. Prints nothing once it has one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--base-url", default=settings.SITE_URL, help="the desk's address")

    def handle(self, *args: Any, base_url: str, **options: Any) -> None:
        if not User.objects.exists():
            self.stdout.write("This desk has nobody yet. Create its first administrator, within 24 hours, at")
            self.stdout.write(f"  {base_url.rstrip('/')}{setup_path()}")
            self.stdout.flush()
