from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from assessor.people.policy import lift_second_person
from assessor.refusals import Refusal


class Command(BaseCommand):
    help = "For a desk that has lost its second person: let changes of access take effect without one again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--reason", required=True, help="for the trail, and the e-mail to compliance")

    def handle(self, *args: Any, reason: str, **options: Any) -> None:
        try:
            lift_second_person(reason=reason)
        except Refusal as refusal:
            raise CommandError(refusal.message) from None
        self.stdout.write("The rule is off. Set up a second person, then turn it on under People > Rules of access.")
