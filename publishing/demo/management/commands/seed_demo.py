from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from assessor.people.models import User
from publishing.demo.seed import seed


class Command(BaseCommand):
    help = "Fill an empty demo desk with invented people, deals and prices. `up --demo` runs this."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("This is not a demo desk, and invented data never goes into a real one.")
        if not User.objects.exists():
            seed(settings.DATA_DIR / "demo-accounts.json")
