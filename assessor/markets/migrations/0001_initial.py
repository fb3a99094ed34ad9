import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import assessor.audit.triggers


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("people", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Market",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=60, unique=True)),
                ("name", models.CharField(max_length=200)),
                ("section", models.CharField(blank=True, max_length=200)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField(null=True)),
                ("revision", models.BigIntegerField(default=0)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=40, unique=True)),
                ("name", models.CharField(max_length=200)),
                ("calendar", models.CharField(max_length=40)),
                ("zone", models.CharField(max_length=60)),
                ("deadline", models.TimeField()),
            ],
            options={
                "ordering": ["name"],
                "permissions": [
                    ("assess_report", "Can assess its markets"),
                    ("supervise_report", "Can sign its prices"),
                ],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="MethodologyVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("number", models.PositiveIntegerField()),
                ("effective", models.DateField(null=True)),
                ("document", models.JSONField()),
                ("shipped", models.BooleanField(default=False)),
                ("material", models.BooleanField(default=False)),
                ("reason", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "based_on",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="markets.methodologyversion",
                    ),
                ),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="methodologies", to="markets.market"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="MethodologyDecision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("approved", models.BooleanField()),
                ("postponed_to", models.DateField(null=True)),
                ("note", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decision",
                        to="markets.methodologyversion",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Referral",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="referral",
                        to="markets.methodologyversion",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="market",
            name="report",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="markets", to="markets.report"
            ),
        ),
        migrations.CreateModel(
            name="Grant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("permission", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="auth.permission")),
                ("user", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to=settings.AUTH_USER_MODEL)),
                (
                    "content_object",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="grants", to="markets.report"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Entitlement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField(null=True)),
                ("last_day", models.DateField(null=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entitlements",
                        to="people.organisation",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="entitlements", to="markets.report"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RollMove",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                (
                    "markets",
                    django.contrib.postgres.fields.ArrayField(base_field=models.CharField(max_length=60), size=None),
                ),
                ("usual", models.DateField()),
                ("moved_to", models.DateField()),
                ("reason", models.TextField()),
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
            name="RollDecision",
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
                    "move",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="decision", to="markets.rollmove"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="CalendarDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("calendar", models.CharField(max_length=40)),
                ("date", models.DateField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("closed", "Closed all day"),
                            ("early", "Closes early"),
                            ("open", "Open, although a holiday or weekend"),
                            ("usual", "As the standing calendar has it"),
                        ],
                        max_length=10,
                    ),
                ),
                ("closes", models.TimeField(null=True)),
                ("reason", models.TextField()),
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
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="markets_calendarday_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="false",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CycleSchedule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("code", models.CharField(max_length=48)),
                ("rows", models.JSONField()),
                ("reason", models.TextField()),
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
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="markets_cycleschedule_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="false",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="EarlyClose",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("date", models.DateField()),
                ("edition", models.CharField(default="close", max_length=20)),
                ("reason", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "market",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="markets.market"
                    ),
                ),
            ],
            options={
                "constraints": [
                    assessor.audit.triggers.Trigger(
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        name="markets_earlyclose_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        unless="false",
                    ),
                    models.UniqueConstraint(fields=("market", "date", "edition"), name="markets_one_early_close"),
                ],
            },
        ),
        migrations.CreateModel(
            name="Dependency",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reads", models.CharField(db_index=True, max_length=60)),
                (
                    "market",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="dependencies", to="markets.market"
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("market", "reads"), name="markets_one_dependency")],
            },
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
            model_name="entitlement",
            constraint=models.UniqueConstraint(fields=("organisation", "report"), name="markets_one_entitlement"),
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
