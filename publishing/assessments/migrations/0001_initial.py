import django.contrib.postgres.fields
from django.db import migrations, models

import assessor.audit.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("period", models.CharField(blank=True, max_length=100)),
                ("low", assessor.audit.fields.ExactField(null=True)),
                ("high", assessor.audit.fields.ExactField(null=True)),
                ("last", assessor.audit.fields.ExactField(null=True)),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("not_assessed", models.BooleanField(default=False)),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("late-shift", "the market moved after the last deal"),
                            ("event", "an exceptional event near the close"),
                            ("thin", "too little market data"),
                            ("related", "the move in a related market"),
                            ("survey", "a survey of market participants"),
                            ("reference-month", "trade had moved to another futures month"),
                            ("no-market", "no market could be found"),
                            ("corrected", "a correction after publication"),
                            ("withdrawn", "the price was withdrawn after publication"),
                        ],
                        max_length=40,
                    ),
                ),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("digest", models.CharField(max_length=64)),
                (
                    "exclusions_reviewed",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                ("at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Assessment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True)),
                ("edition", models.CharField(default="close", max_length=20)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("returned", "Returned"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("released", "Released"),
                        ],
                        default="draft",
                        max_length=20,
                    ),
                ),
                ("checked", models.BigIntegerField(default=-1)),
                ("stale", models.BooleanField(default=False)),
            ],
        ),
        migrations.CreateModel(
            name="Exclusion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("rule", models.CharField(max_length=20)),
                ("detail", models.TextField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reading",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Result",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("symbol", models.CharField(max_length=100)),
                ("date", models.DateField()),
                ("edition", models.CharField(max_length=20)),
                ("unit", models.CharField(max_length=40)),
                ("delivery_start", models.DateField(null=True)),
                ("delivery_end", models.DateField(null=True)),
                ("low", assessor.audit.fields.ExactField(null=True)),
                ("high", assessor.audit.fields.ExactField(null=True)),
                ("mean", assessor.audit.fields.ExactField(null=True)),
                ("last", assessor.audit.fields.ExactField(null=True)),
                ("weighted_average", assessor.audit.fields.ExactField(null=True)),
                ("differential_low", assessor.audit.fields.ExactField(null=True)),
                ("differential_high", assessor.audit.fields.ExactField(null=True)),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("measures", models.JSONField(default=dict)),
                ("basis", models.CharField(max_length=20)),
                ("substitute", models.BooleanField(default=False)),
                ("statement", models.TextField(blank=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Return",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("reason", models.TextField()),
                ("at", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Schedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("edition", models.CharField(default="close", max_length=20)),
                ("done_until", models.DateField()),
                ("due_at", models.DateTimeField(db_index=True)),
                ("checked", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("evidence", models.JSONField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("at", models.DateTimeField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("number", models.PositiveIntegerField()),
                ("evidence_digest", models.CharField(max_length=64)),
                ("digest", models.CharField(max_length=64)),
                (
                    "contributors",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), default=list, size=None
                    ),
                ),
                ("adjusted", models.BooleanField(default=False)),
                ("at", models.DateTimeField()),
            ],
        ),
    ]
