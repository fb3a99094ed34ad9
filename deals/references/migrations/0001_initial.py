import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.fields
import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("sheets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Series",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("symbol", models.CharField(max_length=80, unique=True)),
                ("name", models.CharField(max_length=200)),
                ("unit", models.CharField(max_length=40)),
                ("calendar", models.CharField(max_length=40)),
            ],
            options={
                "verbose_name_plural": "series",
                "ordering": ["symbol"],
            },
        ),
        migrations.CreateModel(
            name="ReferencePrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("date", models.DateField(db_index=True)),
                ("revision", models.PositiveIntegerField()),
                ("low", assessor.audit.fields.ExactField(null=True)),
                ("high", assessor.audit.fields.ExactField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "intake",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="sheets.intake"
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="prices",
                        to="references.series",
                    ),
                ),
            ],
            options={
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="references_referenceprice_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="false",
                    ),
                    models.UniqueConstraint(fields=("series", "date", "revision"), name="references_one_revision"),
                ],
            },
        ),
    ]
