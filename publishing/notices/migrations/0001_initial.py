import django.contrib.postgres.fields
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
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("correction", "Correction"),
                            ("methodology", "Methodology"),
                            ("holiday", "Holiday"),
                            ("delay", "Delay"),
                            ("cessation", "Cessation"),
                            ("general", "General"),
                        ],
                        max_length=20,
                    ),
                ),
                ("title", models.CharField(max_length=200)),
                ("body", models.TextField()),
                (
                    "reports",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                ("first_day", models.DateField(null=True)),
                ("last_day", models.DateField(null=True)),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="NoticeDecision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("approved", models.BooleanField()),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "notice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="notices.notice"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="notice",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="notices_notice_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="noticedecision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="notices_noticedecision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="noticedecision",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A notice is decided by somebody other than its author.",
                name="notices_second_person_decides",
                on="INSERT",
                unless="NEW.by_id IS DISTINCT FROM (SELECT by_id FROM notices_notice WHERE id = NEW.notice_id)",
            ),
        ),
    ]
