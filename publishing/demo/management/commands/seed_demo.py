from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from assessor.people.models import User
from publishing.demo.cast import gather
from publishing.demo.seed import seed
from publishing.demo.today import bring_up


class Command(BaseCommand):
    help = "Fill an empty demo desk with invented data, or give an older one a day in progress. `up --demo` runs this."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("This is not a demo desk, and invented data never goes into a real one.")
        refused = bring_up(gather()) if User.objects.exists() else seed(settings.DATA_DIR / "demo-accounts.json")
        for line in refused:
            self.stdout.write(line)
