import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Entry",
            fields=[
                ("position", models.BigIntegerField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField(db_index=True)),
                ("action", models.CharField(db_index=True, max_length=60)),
                ("subjects", django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None)),
                ("records", models.JSONField()),
                ("payload_digest", models.CharField(max_length=64)),
                ("previous", models.CharField(max_length=64, unique=True)),
                ("digest", models.CharField(max_length=64)),
                (
                    "actor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Head",
            fields=[
                ("name", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("position", models.BigIntegerField(default=0)),
                (
                    "digest",
                    models.CharField(
                        default="0000000000000000000000000000000000000000000000000000000000000000", max_length=64
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ArchivedFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                ("name", models.TextField()),
                ("size", models.BigIntegerField()),
            ],
            options={
                "abstract": False,
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="audit_archivedfile_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("rows", models.JSONField()),
                ("tables", django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None)),
                ("began", models.DateTimeField()),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "proposed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="audit_certificate_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="false",
                    ),
                    assessor.audit.triggers.Trigger(
                        each="ROW",
                        message="A disposal is approved by somebody other than its proposer.",
                        name="audit_two_people_dispose",
                        on="INSERT",
                        unless="NEW.by_id <> NEW.proposed_by_id",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Payload",
            fields=[
                (
                    "entry",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="payload",
                        serialize=False,
                        to="audit.entry",
                    ),
                ),
                ("salt", models.CharField(max_length=32)),
                ("summary", models.TextField()),
                ("why", models.TextField(blank=True)),
                ("before", models.JSONField()),
                ("after", models.JSONField()),
            ],
            options={
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="audit_payload_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
                    )
                ],
            },
        ),
        migrations.AddIndex(
            model_name="entry",
            index=django.contrib.postgres.indexes.GinIndex(fields=["subjects"], name="audit_entry_subjects"),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="audit_entry_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
    ]
