import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("markets", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="calendarday",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="cycleschedule",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="earlyclose",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="grant",
            name="permission",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="auth.permission"),
        ),
        migrations.AddField(
            model_name="grant",
            name="user",
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name="earlyclose",
            name="market",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="markets.market"),
        ),
        migrations.AddField(
            model_name="dependency",
            name="market",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="dependencies", to="markets.market"
            ),
        ),
        migrations.AddField(
            model_name="methodologydecision",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="methodologyversion",
            name="based_on",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="markets.methodologyversion",
            ),
        ),
        migrations.AddField(
            model_name="methodologyversion",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="methodologyversion",
            name="market",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="methodologies", to="markets.market"
            ),
        ),
        migrations.AddField(
            model_name="methodologydecision",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="markets.methodologyversion"
            ),
        ),
        migrations.AddField(
            model_name="referral",
            name="version",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="referral", to="markets.methodologyversion"
            ),
        ),
        migrations.AddField(
            model_name="market",
            name="report",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="markets", to="markets.report"
            ),
        ),
        migrations.AddField(
            model_name="grant",
            name="content_object",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="grants", to="markets.report"
            ),
        ),
        migrations.AddField(
            model_name="rolldecision",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="rollmove",
            name="by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="rolldecision",
            name="move",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="markets.rollmove"
            ),
        ),
        migrations.AddConstraint(
            model_name="calendarday",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_calendarday_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="cycleschedule",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_cycleschedule_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="earlyclose",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_earlyclose_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="earlyclose",
            constraint=models.UniqueConstraint(fields=("market", "date", "edition"), name="markets_one_early_close"),
        ),
        migrations.AddConstraint(
            model_name="dependency",
            constraint=models.UniqueConstraint(fields=("market", "reads"), name="markets_one_dependency"),
        ),
        migrations.AddConstraint(
            model_name="methodologyversion",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_methodologyversion_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="methodologyversion",
            constraint=models.UniqueConstraint(fields=("market", "number"), name="markets_one_number"),
        ),
        migrations.AddConstraint(
            model_name="methodologydecision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_methodologydecision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="methodologydecision",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A methodology is approved by somebody other than its author.",
                name="markets_second_person_decides",
                on="INSERT",
                unless="NOT NEW.approved OR NEW.by_id <> (SELECT by_id FROM markets_methodologyversion WHERE id = NEW.version_id)",
            ),
        ),
        migrations.AddConstraint(
            model_name="referral",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_referral_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AlterUniqueTogether(
            name="grant",
            unique_together={("user", "permission", "content_object")},
        ),
        migrations.AddConstraint(
            model_name="rollmove",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_rollmove_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="rolldecision",
            constraint=assessor.audit.triggers.Trigger(
                each="STATEMENT",
                message="Records only grow: add a new row instead.",
                name="markets_rolldecision_only_grows",
                on="UPDATE OR DELETE OR TRUNCATE",
                unless="false",
            ),
        ),
        migrations.AddConstraint(
            model_name="rolldecision",
            constraint=assessor.audit.triggers.Trigger(
                each="ROW",
                message="A moved roll is decided by somebody other than whoever proposed it.",
                name="markets_second_person_moves_a_roll",
                on="INSERT",
                unless="NEW.by_id <> (SELECT by_id FROM markets_rollmove WHERE id = NEW.move_id)",
            ),
        ),
    ]
