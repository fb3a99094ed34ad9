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
            name="Commentary",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("date", models.DateField()),
                ("text", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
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
            ],
            options={
                "verbose_name_plural": "commentaries",
            },
        ),
        migrations.CreateModel(
            name="CommentaryDecision",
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
                    "commentary",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="commentary.commentary"
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="commentary",
            index=models.Index(fields=["report", "date"], name="commentary_by_day"),
        ),
        migrations.AddConstraint(
            model_name="commentary",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="commentary_commentary_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="commentarydecision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="commentary_commentarydecision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="commentarydecision",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A commentary is decided by somebody other than its author.",
                name="commentary_second_person_decides",
                on="INSERT",
                unless="NEW.by_id <> (SELECT by_id FROM commentary_commentary WHERE id = NEW.commentary_id)",
            ),
        ),
    ]
