import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("audit", "0001_initial"),
        ("markets", "0001_initial"),
        ("sources", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="SavedMapping",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("inputs", "deal sheet"),
                            ("references", "reference prices"),
                            ("history", "opening history"),
                            ("racks", "rack postings"),
                            ("purchases", "bottom-line purchases"),
                            ("temperatures", "temperatures"),
                            ("crudes", "crude postings"),
                            ("retail", "retail prices"),
                            ("volumes", "retail volumes"),
                            ("terminals", "primary terminals"),
                            ("carbon", "carbon costs"),
                            ("factors", "correction factors"),
                            ("routes", "spot routes"),
                            ("stations", "station costs"),
                            ("states", "states"),
                        ],
                        max_length=20,
                    ),
                ),
                ("headings", models.JSONField()),
                ("mapping", models.JSONField()),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="mappings", to="sources.source"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("inputs", "deal sheet"),
                            ("references", "reference prices"),
                            ("history", "opening history"),
                            ("racks", "rack postings"),
                            ("purchases", "bottom-line purchases"),
                            ("temperatures", "temperatures"),
                            ("crudes", "crude postings"),
                            ("retail", "retail prices"),
                            ("volumes", "retail volumes"),
                            ("terminals", "primary terminals"),
                            ("carbon", "carbon costs"),
                            ("factors", "correction factors"),
                            ("routes", "spot routes"),
                            ("stations", "station costs"),
                            ("states", "states"),
                        ],
                        max_length=20,
                    ),
                ),
                ("at", models.DateTimeField()),
                ("defaults", models.JSONField(default=dict)),
                ("mapping", models.JSONField(default=dict)),
                ("fixes", models.JSONField(default=dict)),
                ("set_aside", models.JSONField(default=dict)),
                ("discarded", models.BooleanField(default=False)),
                ("remembered", models.BooleanField(default=False)),
                ("task", models.JSONField(null=True)),
                ("problem", models.TextField(blank=True)),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uploads", to="audit.archivedfile"
                    ),
                ),
                ("reports", models.ManyToManyField(related_name="+", to="markets.report")),
            ],
        ),
        migrations.CreateModel(
            name="Intake",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("mapping", models.JSONField()),
                ("fixes", models.JSONField(default=dict)),
                ("set_aside", models.JSONField(default=dict)),
                ("left_out", models.JSONField(default=dict)),
                ("added", models.PositiveIntegerField()),
                ("known", models.PositiveIntegerField()),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="audit.archivedfile"
                    ),
                ),
                (
                    "upload",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="intake", to="sheets.upload"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ProductAlias",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("key", models.TextField()),
                ("symbol", models.CharField(max_length=100)),
                (
                    "source",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="products",
                        to="sources.source",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        fields=("source", "key"), name="sheets_one_product_alias", nulls_distinct=False
                    )
                ],
            },
        ),
        migrations.AddIndex(
            model_name="upload",
            index=models.Index(
                condition=models.Q(("task__isnull", False)), fields=["id"], name="sheets_upload_waiting"
            ),
        ),
        migrations.AddConstraint(
            model_name="intake",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="sheets_intake_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="TG_OP = 'DELETE' AND EXISTS ( SELECT FROM audit_certificate WHERE began = transaction_timestamp() AND TG_TABLE_NAME = ANY (tables) )",
            ),
        ),
    ]
