import django.contrib.postgres.fields
from django.db import migrations, models

import assessor.audit.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="BackfillDecision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("admitted", models.BooleanField()),
                ("note", models.TextField()),
                ("at", models.DateTimeField()),
            ],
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
            ],
        ),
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
            ],
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=200)),
                ("request_digest", models.CharField(max_length=64)),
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
            ],
            options={
                "abstract": False,
            },
        ),
    ]
