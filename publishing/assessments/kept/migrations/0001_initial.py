import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [("markets", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Kept",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField()),
                ("edition", models.CharField(max_length=20)),
                ("part", models.CharField(max_length=20)),
                ("revision", models.BigIntegerField()),
                ("build", models.CharField(max_length=16)),
                ("text", models.TextField()),
                ("at", models.DateTimeField(db_index=True)),
                (
                    "market",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="markets.market",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("market", "date", "edition", "part"), name="kept_one_of_each_part")
                ],
            },
        ),
        # No write-ahead log: filling it waits for no disk, and it reaches no archive of that log. A crash empties it.
        migrations.RunSQL("ALTER TABLE kept_kept SET UNLOGGED", migrations.RunSQL.noop),
    ]
