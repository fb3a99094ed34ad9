import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("assessments", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Alert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("key", models.CharField(max_length=64)),
                ("kind", models.CharField(max_length=40)),
                ("period", models.CharField(blank=True, max_length=40)),
                ("text", models.TextField()),
                (
                    "inputs",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                ("blocks", models.BooleanField()),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="alerts", to="assessments.version"
                    ),
                ),
            ],
            options={
                "abstract": False,
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="alerts_alert_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Answer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("key", models.CharField(max_length=64)),
                ("alert", models.TextField()),
                ("text", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "assessment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="answers", to="assessments.assessment"
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "abstract": False,
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="alerts_answer_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
                    )
                ],
            },
        ),
    ]
