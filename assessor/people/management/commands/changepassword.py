"""In place of Django's command, which would set a password with nothing on the trail and nobody told."""

import getpass
from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from assessor.people.models import User
from assessor.people.passwords import set_as_operator
from assessor.refusals import Refusal


class Command(BaseCommand):
    help = "Set somebody's password. It goes on the trail, and compliance is told."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        if (person := User.objects.filter(username__iexact=username).first()) is None:
            raise CommandError(f"Nobody signs in as {username}.")
        if (password := getpass.getpass("Password: ")) != getpass.getpass("The same again: "):
            raise CommandError("The two passwords differ.")
        try:
            set_as_operator(person, password)
        except Refusal as refusal:
            raise CommandError(refusal.message) from None
        self.stdout.write(f"{person} has a new password.")
