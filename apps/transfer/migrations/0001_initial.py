import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("repository", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Provenance",
            fields=[
                (
                    "document",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="repository.document",
                    ),
                ),
                ("authority_id", models.BigIntegerField()),
                ("key", models.TextField(db_collation="C")),
                ("fingerprint", models.CharField(max_length=32)),
            ],
            options={
                "indexes": [models.Index(fields=["authority_id", "key"], name="provenance_by_key")],
            },
        ),
    ]
