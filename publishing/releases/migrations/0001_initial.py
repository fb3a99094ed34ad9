import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.fields
import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("assessments", "0001_initial"),
        ("markets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Release",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Publication",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                (
                    "approval",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="publication",
                        to="assessments.approval",
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="publications", to="releases.release"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Price",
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
                ("revision", models.PositiveIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[("new", "New"), ("corrected", "Corrected"), ("withdrawn", "Withdrawn")], max_length=20
                    ),
                ),
                ("position", models.BigIntegerField(unique=True)),
                ("released_at", models.DateTimeField()),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="prices", to="assessments.approval"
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
                    "result",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="price", to="assessments.result"
                    ),
                ),
                (
                    "release",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="prices", to="releases.release"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="release",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="releases_release_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="publication",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="releases_publication_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddIndex(
            model_name="price",
            index=models.Index(fields=["market", "date"], name="releases_price_by_market"),
        ),
        migrations.AddIndex(
            model_name="price",
            index=models.Index(
                condition=models.Q(("revision__gt", 1)), fields=["symbol", "date"], name="releases_price_revised"
            ),
        ),
        migrations.AddConstraint(
            model_name="price",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="releases_price_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="price",
            constraint=models.UniqueConstraint(
                fields=("symbol", "edition", "date", "revision"), name="releases_one_revision"
            ),
        ),
        migrations.AddConstraint(
            model_name="price",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A price is a result of the very version that its approval signed, figure for figure.",
                name="releases_no_price_without_approval",
                on="INSERT",
                unless='EXISTS ( SELECT FROM assessments_result r JOIN assessments_approval a ON a.version_id = r.version_id JOIN assessments_version v ON v.id = r.version_id JOIN assessments_assessment d ON d.id = v.assessment_id WHERE r.id = NEW.result_id AND a.id = NEW.approval_id AND d.market_id = NEW.market_id AND (r."symbol", r."date", r."edition", r."unit", r."delivery_start", r."delivery_end", r."low", r."high", r."mean", r."last", r."weighted_average", r."differential_low", r."differential_high", r."reference", r."measures", r."basis", r."substitute", r."statement") IS NOT DISTINCT FROM (NEW."symbol", NEW."date", NEW."edition", NEW."unit", NEW."delivery_start", NEW."delivery_end", NEW."low", NEW."high", NEW."mean", NEW."last", NEW."weighted_average", NEW."differential_low", NEW."differential_high", NEW."reference", NEW."measures", NEW."basis", NEW."substitute", NEW."statement") AND (NEW.status = \'withdrawn\') = (NEW.mean IS NULL) AND NOT EXISTS (SELECT FROM assessments_return WHERE version_id = v.id) )',
            ),
        ),
    ]
