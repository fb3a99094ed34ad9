from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from assessor.people.models import Role, User
from assessor.people.passwords import reset_path
from assessor.people.signing_in import recover


class Command(BaseCommand):
    help = "Let an administrator back in: remove their second factor and print a link for a new password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--base-url", default=settings.SITE_URL, help="the desk's address")

    def handle(self, *args: Any, username: str, base_url: str, **options: Any) -> None:
        person = User.objects.filter(username__iexact=username, role=Role.ADMINISTRATOR).first()
        if person is None or not person.has_access:
            raise CommandError(f"No administrator with an open account signs in as {username}.")
        recover(person)
        self.stdout.write(f"{person} can choose a new password at\n  {base_url.rstrip('/')}{reset_path(person)}")
