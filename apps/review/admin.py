"""Setting venues up. Papers are not here: an administrator may be an author."""

from typing import Any, Generic, TypeVar

from django import forms
from django.contrib import admin
from django.db import models
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.admin import KeyedAdmin
from apps.registry.actors import actor_for
from apps.registry.context import library_of
from apps.registry.features import Feature
from apps.review.actions import venues
from apps.review.models import Paper, Question, ReviewForm, Role, Venue

M = TypeVar("M", bound=models.Model)


class SetUpAdmin(KeyedAdmin[M], Generic[M]):
    def has_module_permission(self, request: HttpRequest) -> bool:
        return super().has_module_permission(request) and library_of(request).offers_review

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.has_module_permission(request)

    def get_queryset(self, request: HttpRequest) -> QuerySet[M]:
        Feature.REVIEW.must_be_on()
        return super().get_queryset(request)

    def is_in_use(self, row: M) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: M | None = None) -> bool:
        # Django would list what is in the way, and so name papers and reviewers.
        return super().has_delete_permission(request, obj) and not (obj and self.is_in_use(obj))


@admin.register(Venue)
class VenueAdmin(SetUpAdmin[Venue]):
    list_display = ["title", "is_double_blind", "authority", "ways"]
    list_select_related = ["authority"]

    @admin.display(description=_("go to"))
    def ways(self, venue: Venue) -> str:
        roles = f"{reverse('admin:review_role_changelist')}?venue__id__exact={venue.pk}"
        links = '<a href="{}">{}</a> · <a href="{}">{}</a>'
        return format_html(
            links, venue.get_absolute_url(), _("Sections and editors"), roles, _("Roles")
        )

    def view_on_site(self, venue: Venue) -> str:
        return venue.get_absolute_url()

    def is_in_use(self, row: Venue) -> bool:
        return Paper.objects.filter(section__venue=row).exists()

    def save_model(self, request: HttpRequest, obj: Venue, form: Any, change: bool) -> None:
        venues.save_venue(actor_for(request.user), obj)


@admin.register(Role)
class RoleAdmin(SetUpAdmin[Role]):
    list_display = ["name", "venue", "reviews", "decides", "appoints"]
    list_filter = ["venue"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Role]:
        return super().get_queryset(request).select_related("venue").prefetch_related("may_appoint")

    @admin.display(description=_("may appoint"))
    def appoints(self, role: Role) -> str:
        return ", ".join(map(str, role.may_appoint.all()))

    def get_readonly_fields(self, request: HttpRequest, obj: Role | None = None) -> list[str]:
        return ["venue"] if obj else []

    def get_form(
        self, request: HttpRequest, obj: Role | None = None, *args: Any, **kwargs: Any
    ) -> Any:
        """Whom a new role appoints is chosen once its venue is known."""
        form = super().get_form(request, obj, *args, **kwargs)
        if field := form.base_fields.get("may_appoint"):
            field.queryset = Role.objects.filter(venue=obj.venue_id if obj else 0)
        return form

    def get_fields(self, request: HttpRequest, obj: Role | None = None) -> list[Any]:
        return ["venue", "name", "reviews", "decides", *(["may_appoint"] if obj else [])]

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        return db_field.formfield(widget=forms.CheckboxSelectMultiple)

    def is_in_use(self, row: Role) -> bool:
        return row.assignments.exists()

    def save_model(self, request: HttpRequest, obj: Role, form: Any, change: bool) -> None:
        venues.save_role(actor_for(request.user), obj, form.cleaned_data.get("may_appoint", ()))


class QuestionInline(admin.StackedInline[Question, ReviewForm]):
    model = Question
    extra = 1
    fields = ["label", "kind", "choices", ("is_required", "is_confidential"), "position"]


@admin.register(ReviewForm)
class ReviewFormAdmin(SetUpAdmin[ReviewForm]):
    inlines = [QuestionInline]
    fieldsets = [
        (
            None,
            {
                "fields": ["name"],
                "description": _(
                    "Every review has a recommendation, comments for the author, and comments for "
                    "the editors alone. Editors choose a form on their section’s page."
                ),
            },
        )
    ]
