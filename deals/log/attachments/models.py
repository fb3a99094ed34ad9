from django.db import models

from assessor.audit.models import ArchivedFile, Disposable
from assessor.people.models import User
from deals.log.models import Input


class Attachment(Disposable):
    input = models.ForeignKey(Input, models.PROTECT, related_name="attachments")  # its first revision
    file = models.ForeignKey(ArchivedFile, models.PROTECT, related_name="+")
    extract = models.TextField(blank=True)  # the file's words where it is text, for pages and for search
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
