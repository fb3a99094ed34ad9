import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("log", "0001_initial"),
        ("markets", "0001_initial"),
        ("sheets", "0001_initial"),
        ("sources", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="backfilldecision",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="backfilldecision",
            name="intake",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="backfill_decision", to="sheets.intake"
            ),
        ),
        migrations.AddField(
            model_name="decision",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="buyer",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="sources.company",
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="first",
            field=models.ForeignKey(
                db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="log.input"
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="intake",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="inputs", to="sheets.intake"
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="market",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="markets.market"
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="seller",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="sources.company",
            ),
        ),
        migrations.AddField(
            model_name="input",
            name="source",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="inputs", to="sources.source"
            ),
        ),
        migrations.AddField(
            model_name="receipt",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="receipt",
            name="input",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="log.input"),
        ),
        migrations.AddField(
            model_name="ruling",
            name="by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="ruling",
            name="input",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="rulings", to="log.input"
            ),
        ),
        migrations.AddField(
            model_name="decision",
            name="ruling",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="log.ruling"
            ),
        ),
        migrations.AddConstraint(
            model_name="backfilldecision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="log_backfilldecision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="backfilldecision",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A back-fill is decided by somebody other than its uploader.",
                name="log_second_person_admits",
                on="INSERT",
                unless="NEW.by_id <> (SELECT by_id FROM sheets_intake WHERE id = NEW.intake_id)",
            ),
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
                unless="false",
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
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="log_decision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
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
