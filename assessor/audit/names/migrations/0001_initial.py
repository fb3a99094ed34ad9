from django.db import migrations, models

from assessor.audit.triggers import Trigger


class Migration(migrations.Migration):
    initial = True

    operations = [
        migrations.CreateModel(
            name="Name",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("salt", models.CharField(editable=False, max_length=32)),
                ("seal", models.CharField(editable=False, max_length=64)),
                ("kind", models.CharField(max_length=20)),
                ("key", models.BigIntegerField()),
                ("name", models.TextField()),
                ("handle", models.TextField(blank=True)),
                ("at", models.DateTimeField()),
            ],
            options={
                "ordering": ["at", "id"],
                "indexes": [models.Index(fields=["kind", "key"], name="names_name_by_bearer")],
                "constraints": [
                    Trigger(
                        name="names_name_only_grows",
                        on="UPDATE OR DELETE OR TRUNCATE",
                        each="STATEMENT",
                        message="Records only grow: add a new row instead.",
                        unless="false",
                    )
                ],
            },
        ),
    ]
