import django.contrib.auth.models
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import apps.registry.models.library


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="Library",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(default="OpenDLib", max_length=200, verbose_name="name")),
                (
                    "description",
                    models.TextField(
                        blank=True, help_text="On the home page.", verbose_name="description"
                    ),
                ),
                (
                    "contact_email",
                    models.EmailField(
                        blank=True,
                        help_text="Shown to readers and harvesters.",
                        max_length=254,
                        verbose_name="contact address",
                    ),
                ),
                (
                    "accent",
                    models.CharField(
                        default="#1f5f8b",
                        help_text="It is darkened or lightened as far as legible text needs.",
                        max_length=7,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^#[0-9a-fA-F]{6}\\Z", "Write a colour such as #1f5f8b."
                            )
                        ],
                        verbose_name="accent colour",
                    ),
                ),
                (
                    "oai_namespace",
                    models.CharField(
                        default=apps.registry.models.library.new_oai_namespace,
                        help_text="Part of every OAI identifier. Set it to your domain before anyone harvests: after a change, harvesters take every record for a new one.",
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[a-zA-Z][a-zA-Z0-9-]*(\\.[a-zA-Z][a-zA-Z0-9-]*)+\\Z",
                                "Write a domain such as library.example.",
                            )
                        ],
                        verbose_name="OAI namespace",
                    ),
                ),
                ("logo_digest", models.CharField(blank=True, editable=False, max_length=16)),
                (
                    "allows_registration",
                    models.BooleanField(
                        default=True,
                        help_text="Whoever registers can read what is open to “anyone who is signed in”.",
                        verbose_name="visitors may register",
                    ),
                ),
                (
                    "required_fields",
                    models.JSONField(
                        blank=True, default=apps.registry.models.library.usually_required
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
            ],
            options={
                "verbose_name": "library settings",
                "verbose_name_plural": "library settings",
            },
        ),
        migrations.CreateModel(
            name="Right",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("submitter", "Submitter: deposits"),
                            ("librarian", "Librarian: deposits, approves and edits"),
                            ("manager", "Manager: a librarian who also sets up the authority"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
            ],
            options={
                "verbose_name": "right",
                "verbose_name_plural": "rights",
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                ("digest", models.CharField(max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="created"),
                ),
                ("last_used_on", models.DateField(null=True, verbose_name="last used")),
                ("expires_at", models.DateTimeField(null=True)),
                ("password_mark", models.TextField(blank=True)),
            ],
            options={
                "verbose_name": "API token",
                "verbose_name_plural": "API tokens",
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="email address"),
                ),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                (
                    "date_joined",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="date joined"
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\w[\\w.-]*\\Z", "Use letters, digits, _, - and full stops only."
                            )
                        ],
                        verbose_name="login",
                    ),
                ),
                (
                    "full_name",
                    models.CharField(blank=True, max_length=200, verbose_name="full name"),
                ),
                (
                    "institution",
                    models.CharField(blank=True, max_length=300, verbose_name="institution"),
                ),
                ("address", models.TextField(blank=True, max_length=1000, verbose_name="address")),
                ("phone", models.CharField(blank=True, max_length=50, verbose_name="phone")),
                ("comment", models.TextField(blank=True, max_length=2000, verbose_name="comment")),
                (
                    "is_confirmed",
                    models.BooleanField(
                        default=True,
                        help_text="Someone who registers cannot sign in until they confirm their address.",
                        verbose_name="confirmed",
                    ),
                ),
                (
                    "administers_collections",
                    models.BooleanField(default=False, verbose_name="administers collections"),
                ),
                (
                    "administers_thesauri",
                    models.BooleanField(default=False, verbose_name="administers thesauri"),
                ),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "verbose_name": "user",
                "verbose_name_plural": "users",
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="Authority",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="Part of each document's permanent address, so it cannot be changed later.",
                        max_length=100,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9_-]+(\\.[A-Za-z0-9_-]+)*\\Z",
                                "An authority's name may have only letters, digits, _, - and dots between them.",
                            )
                        ],
                        verbose_name="name",
                    ),
                ),
                ("title", models.CharField(max_length=200, verbose_name="title")),
                (
                    "is_open",
                    models.BooleanField(
                        default=False,
                        help_text="Every confirmed user may deposit. Otherwise only its submitters may.",
                        verbose_name="open to all",
                    ),
                ),
                (
                    "file_types",
                    models.CharField(
                        blank=True,
                        help_text="Such as: application/pdf image/*. Leave it empty to take files of any type.",
                        max_length=1000,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(\\s*[\\w.+-]+/([\\w.+-]+|\\*)(\\s+|\\s*,|\\Z))*\\s*\\Z",
                                "Write MIME types with spaces between them, such as: application/pdf image/*",
                            )
                        ],
                        verbose_name="file types",
                    ),
                ),
            ],
            options={
                "verbose_name": "authority",
                "verbose_name_plural": "authorities",
                "ordering": ["name"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("name"),
                        name="authority_name_in_any_case",
                        violation_error_message="There is already an authority of this name.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Group",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        max_length=100,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Za-z0-9_]+\\Z", "Use letters, digits and _ only."
                            )
                        ],
                        verbose_name="name",
                    ),
                ),
                ("description", models.CharField(max_length=300, verbose_name="description")),
                ("comment", models.TextField(blank=True, verbose_name="comment")),
                (
                    "is_public",
                    models.BooleanField(
                        default=True,
                        help_text="Everyone with an account sees a public group, and can ask to join it.",
                        verbose_name="public",
                    ),
                ),
                (
                    "applicants",
                    models.ManyToManyField(
                        editable=False, related_name="wanted_groups", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "members",
                    models.ManyToManyField(
                        blank=True,
                        related_name="reader_groups",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="members",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="owned_groups",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
            ],
            options={
                "verbose_name": "group",
                "verbose_name_plural": "groups",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Letter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recipient", models.TextField(verbose_name="to")),
                ("subject", models.TextField(verbose_name="subject")),
                ("body", models.TextField()),
                (
                    "written_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="written"),
                ),
                (
                    "due_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="next attempt"
                    ),
                ),
                ("attempts", models.PositiveIntegerField(default=0, verbose_name="attempts")),
                ("problem", models.TextField(blank=True, verbose_name="problem")),
                (
                    "about",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "undelivered mail",
                "verbose_name_plural": "undelivered mail",
            },
        ),
        migrations.CreateModel(
            name="Logo",
            fields=[
                (
                    "library",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="registry.library",
                    ),
                ),
                ("png", models.BinaryField()),
            ],
        ),
        migrations.AddConstraint(
            model_name="library",
            constraint=models.CheckConstraint(condition=models.Q(("id", 1)), name="one_library"),
        ),
        migrations.AddField(
            model_name="right",
            name="authority",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="rights",
                to="registry.authority",
                verbose_name="authority",
            ),
        ),
        migrations.AddField(
            model_name="right",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="rights",
                to=settings.AUTH_USER_MODEL,
                verbose_name="user",
            ),
        ),
        migrations.AddField(
            model_name="token",
            name="user",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="tokens",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("username"),
                name="login_in_any_case",
                violation_error_message="That login is taken.",
            ),
        ),
        migrations.AddConstraint(
            model_name="group",
            constraint=models.UniqueConstraint(
                django.db.models.functions.text.Lower("name"),
                name="group_name_in_any_case",
                violation_error_message="There is already a group of this name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="right",
            constraint=models.UniqueConstraint(
                fields=("user", "authority", "role"), name="each_right_once"
            ),
        ),
    ]
