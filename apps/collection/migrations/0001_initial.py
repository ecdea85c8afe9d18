import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import apps.collection.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("repository", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Collection",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("title", models.CharField(max_length=300, verbose_name="title")),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="For its address, and permanent. Leave it empty to derive it from the title.",
                        max_length=2000,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(?!\\.+\\Z)[A-Za-z0-9_.:-]+\\Z",
                                "Use unaccented letters, digits and - only.",
                            )
                        ],
                        verbose_name="short name",
                    ),
                ),
                ("spec", models.TextField(db_collation="C", editable=False, unique=True)),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("subject", models.CharField(blank=True, max_length=1000, verbose_name="keywords")),
                ("condition", models.TextField(blank=True, verbose_name="condition")),
                (
                    "needs_all_sources",
                    models.BooleanField(
                        default=False, verbose_name="only documents that are in all of these"
                    ),
                ),
                ("fields", models.JSONField(blank=True, default=apps.collection.models.all_fields)),
                ("services", models.JSONField(blank=True, null=True)),
                ("picture_digest", models.CharField(blank=True, editable=False, max_length=16)),
                (
                    "resolved",
                    apps.collection.models.ConditionField(
                        default=apps.collection.models.nothing, editable=False
                    ),
                ),
                ("followed_to", models.BigIntegerField(editable=False, null=True)),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        help_text="It then holds only documents that are in that collection.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="collection.collection",
                        verbose_name="part of",
                    ),
                ),
                (
                    "set",
                    models.OneToOneField(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        to="repository.set",
                    ),
                ),
                (
                    "sources",
                    models.ManyToManyField(
                        blank=True,
                        related_name="composites",
                        to="collection.collection",
                        verbose_name="made from",
                    ),
                ),
            ],
            options={
                "verbose_name": "collection",
                "verbose_name_plural": "collections",
            },
        ),
        migrations.CreateModel(
            name="Picture",
            fields=[
                (
                    "collection",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="collection.collection",
                    ),
                ),
                ("webp", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "collection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="members",
                        to="collection.collection",
                    ),
                ),
                (
                    "document",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="repository.document",
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="collection",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("name"),
                name="collection_name_in_any_case",
                violation_error_message="There is already a collection of this short name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(
                fields=("document", "collection"), name="in_a_collection_once"
            ),
        ),
    ]
