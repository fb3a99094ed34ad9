import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.fields
import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("markets", "0001_initial"),
        ("sheets", "0001_initial"),
        ("sources", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Input",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("revision", models.PositiveIntegerField(default=1)),
                (
                    "change",
                    models.CharField(
                        choices=[
                            ("logged", "Logged"),
                            ("amended", "Amended"),
                            ("confirmed", "Confirmed"),
                            ("withdrawn", "Withdrawn"),
                            ("voided", "Voided"),
                            ("held", "Held"),
                            ("cleared", "Cleared"),
                        ],
                        default="logged",
                        max_length=20,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
                ("day", models.DateField()),
                ("trade_date", models.DateField()),
                ("reference", models.CharField(blank=True, max_length=200)),
                ("identity", models.TextField(blank=True)),
                ("received", models.DateTimeField()),
                ("late", models.BooleanField(default=False)),
                ("backfill", models.BooleanField(default=False)),
                ("row", models.PositiveIntegerField(null=True)),
                ("kind", models.CharField(max_length=20)),
                ("time", models.DateTimeField()),
                ("until", models.DateTimeField(null=True)),
                ("period", models.CharField(blank=True, max_length=40)),
                ("price", assessor.audit.fields.ExactField()),
                ("pricing", models.CharField(blank=True, max_length=20)),
                ("against", models.CharField(blank=True, max_length=100)),
                ("spread_period", models.CharField(blank=True, max_length=40)),
                ("fixed_share", assessor.audit.fields.ExactField(null=True)),
                ("floating_premium", assessor.audit.fields.ExactField(null=True)),
                ("volume", assessor.audit.fields.ExactField(null=True)),
                ("unit", models.CharField(blank=True, max_length=40)),
                ("delivery_start", models.DateField(null=True)),
                ("delivery_end", models.DateField(null=True)),
                (
                    "flags",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), default=list, size=None),
                ),
                ("channel", models.CharField(max_length=20)),
                (
                    "buyer",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="sources.company",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "first",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="log.input",
                    ),
                ),
                (
                    "intake",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="inputs",
                        to="sheets.intake",
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="markets.market",
                    ),
                ),
                (
                    "seller",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="sources.company",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="inputs",
                        to="sources.source",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=200)),
                ("request_digest", models.CharField(max_length=64)),
                (
                    "by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "input",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="log.input"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Ruling",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("kind", models.CharField(choices=[("exclude", "exclusion"), ("admit", "admission")], max_length=20)),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("out-of-market", "out of line with the market"),
                            ("not-repeatable", "not repeatable"),
                            ("unverifiable", "could not be verified"),
                            ("incomplete", "incompletely reported"),
                            ("not-arms-length", "not at arm's length"),
                            ("distressed", "struck in extraordinary circumstances"),
                            ("suspicious", "anomalous trading"),
                        ],
                        max_length=40,
                    ),
                ),
                (
                    "rules",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), default=list, size=None),
                ),
                ("note", models.TextField()),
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
                (
                    "input",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rulings", to="log.input"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("upheld", models.BooleanField()),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "ruling",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="log.ruling"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BackfillDecision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("admitted", models.BooleanField()),
                ("note", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "intake",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="backfill_decision",
                        to="sheets.intake",
                    ),
                ),
            ],
            options={
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="log_backfilldecision_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
                    ),
                    assessor.audit.triggers.Trigger(
                        each="ROW",
                        message="A back-fill is decided by somebody other than its uploader.",
                        name="log_second_person_admits",
                        on="INSERT",
                        unless="NEW.by_id <> (SELECT by_id FROM sheets_intake WHERE id = NEW.intake_id)",
                    ),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="input",
            index=models.Index(fields=["market", "day"], name="log_input_by_day"),
        ),
        migrations.AddIndex(
            model_name="input",
            index=models.Index(fields=["source", "trade_date"], name="log_input_by_source"),
        ),
        migrations.AddIndex(
            model_name="input",
            index=models.Index(fields=["time"], name="log_input_by_time"),
        ),
        migrations.AddIndex(
            model_name="input",
            index=models.Index(
                condition=models.Q(("flags__contains", ["held"])), fields=["market"], name="log_input_held"
            ),
        ),
        migrations.AddIndex(
            model_name="input",
            index=models.Index(
                condition=models.Q(("backfill", False), ("late", True)), fields=["market"], name="log_input_late"
            ),
        ),
        migrations.AddConstraint(
            model_name="input",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="log_input_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
            ),
        ),
        migrations.AddConstraint(
            model_name="input",
            constraint=models.UniqueConstraint(
                condition=models.Q(("first__isnull", False)), fields=("first", "revision"), name="log_one_revision"
            ),
        ),
        migrations.AddConstraint(
            model_name="input",
            constraint=models.UniqueConstraint(
                condition=models.Q(("first", None), models.Q(("identity", ""), _negated=True)),
                fields=("source", "trade_date", "identity"),
                name="log_one_input_per_reference",
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.UniqueConstraint(fields=("by", "key"), name="log_one_receipt"),
        ),
        migrations.AddConstraint(
            model_name="ruling",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="log_ruling_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="log_decision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A ruling is decided by somebody other than its proposer.",
                name="log_second_person_decides",
                on="INSERT",
                unless="NEW.by_id IS DISTINCT FROM (SELECT by_id FROM log_ruling WHERE id = NEW.ruling_id)",
            ),
        ),
    ]
