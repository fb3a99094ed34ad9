import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("assessments", "0001_initial"),
        ("log", "0002_initial"),
        ("markets", "0001_initial"),
        ("references", "0001_initial"),
        ("sheets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="adjustment",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="approval",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="assessment",
            name="market",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="assessments",
                to="markets.market",
            ),
        ),
        migrations.AddField(
            model_name="adjustment",
            name="assessment",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="adjustments", to="assessments.assessment"
            ),
        ),
        migrations.AddField(
            model_name="exclusion",
            name="input",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="log.input"),
        ),
        migrations.AddField(
            model_name="reading",
            name="reference",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="readings",
                to="references.referenceprice",
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="result",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="readings", to="assessments.result"
            ),
        ),
        migrations.AddField(
            model_name="return",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="schedule",
            name="market",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="schedules",
                to="markets.market",
            ),
        ),
        migrations.AddField(
            model_name="submission",
            name="by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="assessment",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="versions",
                to="assessments.assessment",
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="corrects",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="intake",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="versions", to="sheets.intake"
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="methodology",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="markets.methodologyversion",
            ),
        ),
        migrations.AddField(
            model_name="submission",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="submission", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="snapshot",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="snapshot", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="return",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="sent_back", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="result",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="results", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="reading",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="readings", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="exclusion",
            name="version",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="exclusions", to="assessments.version"
            ),
        ),
        migrations.AddField(
            model_name="assessment",
            name="version",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="current_of",
                to="assessments.version",
            ),
        ),
        migrations.AddField(
            model_name="approval",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="approval", to="assessments.version"
            ),
        ),
        migrations.AddConstraint(
            model_name="adjustment",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_adjustment_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="schedule",
            constraint=models.UniqueConstraint(fields=("market", "edition"), name="assessments_one_schedule"),
        ),
        migrations.AddConstraint(
            model_name="version",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_version_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="version",
            constraint=models.UniqueConstraint(fields=("assessment", "number"), name="assessments_one_number"),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_submission_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="snapshot",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_snapshot_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="return",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_return_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddIndex(
            model_name="result",
            index=models.Index(fields=["symbol", "edition", "date"], name="assessments_result_by_symbol"),
        ),
        migrations.AddConstraint(
            model_name="result",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_result_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="result",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A submitted version takes no more results.",
                name="assessments_results_come_first",
                on="INSERT",
                unless="NOT EXISTS (SELECT FROM assessments_submission WHERE version_id = NEW.version_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="reading",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_reading_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="exclusion",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_exclusion_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddIndex(
            model_name="assessment",
            index=models.Index(
                condition=models.Q(("status", "released"), _negated=True), fields=["market"], name="assessments_open"
            ),
        ),
        migrations.AddConstraint(
            model_name="assessment",
            constraint=models.UniqueConstraint(fields=("market", "date", "edition"), name="assessments_one_a_day"),
        ),
        migrations.AddConstraint(
            model_name="approval",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="assessments_approval_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="approval",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="An approval names the digest of a submitted version, and is by a supervisor with no hand in it.",
                name="assessments_four_eyes",
                on="INSERT",
                unless="EXISTS ( SELECT FROM assessments_version v JOIN assessments_submission s ON s.version_id = v.id JOIN people_user u ON u.id = NEW.by_id WHERE v.id = NEW.version_id AND v.digest = NEW.digest AND u.role = 'supervisor' AND NEW.by_id <> ALL (v.contributors) AND NEW.by_id IS DISTINCT FROM s.by_id )",
            ),
        ),
    ]
