import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("markets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Company",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField(editable=False, unique=True)),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField(editable=False, unique=True)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("trader", "Trader"),
                            ("broker", "Broker"),
                            ("back-office", "Back office"),
                            ("platform", "Platform"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "vetting",
                    models.CharField(
                        choices=[("unvetted", "Unvetted"), ("approved", "Approved"), ("barred", "Barred")],
                        default="unvetted",
                        max_length=20,
                    ),
                ),
                ("vetting_reason", models.TextField(blank=True)),
                ("contact_details", models.CharField(blank=True, max_length=300)),
                ("confidential", models.BooleanField(default=False)),
                (
                    "company",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sources",
                        to="sources.company",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Affiliation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateField(blank=True, null=True)),
                ("end", models.DateField(blank=True, null=True)),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="affiliations", to="sources.company"
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="subsidiaries", to="sources.company"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("company", models.F("parent")), _negated=True),
                        name="sources_not_own_parent",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("day", models.DateField()),
                (
                    "outcome",
                    models.CharField(
                        choices=[("reached", "Reached"), ("nothing", "Nothing to report"), ("no-answer", "No answer")],
                        max_length=20,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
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
                    "report",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="markets.report",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="contacts", to="sources.source"
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["report", "day"], name="sources_contact_by_day")],
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="sources_contact_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Alias",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField(db_index=True, editable=False)),
                (
                    "company",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="aliases",
                        to="sources.company",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="aliases",
                        to="sources.source",
                    ),
                ),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("company", None), ("source", None), _connector="XOR"),
                        name="sources_alias_of_one_party",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("source", None)), fields=("key",), name="sources_one_company_alias"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("company", None)), fields=("key",), name="sources_one_source_alias"
                    ),
                ],
            },
        ),
    ]
