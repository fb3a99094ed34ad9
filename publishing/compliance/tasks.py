from celery import shared_task

from assessor.audit import checkpoints
from publishing.compliance.influence import alerts as influence
from publishing.compliance.packs import actions as packs
from publishing.compliance.verification import nightly


@shared_task
def sweep() -> None:
    packs.make_next()
    nightly.run_next()


@shared_task
def keep_watch() -> None:
    """The checkpoint makes up for one that a crash cut off from its release."""
    checkpoints.write()
    nightly.fall_due()


@shared_task
def watch_influence() -> None:
    influence.watch()
