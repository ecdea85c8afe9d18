from typing import TYPE_CHECKING, Self

from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from apps.registry.models.users import User

if TYPE_CHECKING:
    from apps.registry.actors import Actor


class GroupQuerySet(models.QuerySet["Group"]):
    def visible_to(self, actor: "Actor") -> Self:
        if actor.is_administrator:
            return self
        if actor.user_id is None:
            return self.none()
        return self.filter(models.Q(is_public=True) | models.Q(pk__in=actor.group_ids))


class Group(models.Model):
    name = models.CharField(
        _("name"),
        max_length=100,
        validators=[RegexValidator(r"^[A-Za-z0-9_]+\Z", _("Use letters, digits and _ only."))],
    )
    description = models.CharField(_("description"), max_length=300)
    comment = models.TextField(_("comment"), blank=True)
    is_public = models.BooleanField(
        _("public"),
        default=True,
        help_text=_("Everyone with an account sees a public group, and can ask to join it."),
    )
    owner = models.ForeignKey(
        User,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="owned_groups",
        verbose_name=_("owner"),
    )
    applicants = models.ManyToManyField(User, related_name="wanted_groups", editable=False)
    members = models.ManyToManyField(
        User, blank=True, related_name="reader_groups", verbose_name=_("members")
    )

    objects = GroupQuerySet.as_manager()

    class Meta:
        verbose_name = _("group")
        verbose_name_plural = _("groups")
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="group_name_in_any_case",
                violation_error_message=_("There is already a group of this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name
