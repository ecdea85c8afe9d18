"""What all the admin's pages share: lists that page by key, and refusals shown in place."""

from typing import Any, Generic, TypeVar

from django.contrib import admin, messages
from django.contrib.admin.views.main import ChangeList
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import capfirst

from apps.core.errors import Conflict, Invalid
from apps.core.paging import page_before

M = TypeVar("M", bound=models.Model)
BEFORE = "before"
MOST_COUNTED = 10_000  # so that a long list costs no more than a short one


class KeyedChangeList(ChangeList):
    """Newest first; a page is the rows before a primary key."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.title = capfirst(str(self.opts.verbose_name_plural))

    def get_filters_params(self, params: dict[str, Any] | None = None) -> dict[str, Any]:
        found = super().get_filters_params(params)
        found.pop(BEFORE, None)
        return found

    def get_query_string(self, new_params: Any = None, remove: Any = None) -> str:
        # A changed filter starts again from the first page.
        return super().get_query_string(new_params, [*(remove or []), BEFORE])

    def get_results(self, request: HttpRequest) -> None:
        before = self.params.pop(BEFORE, None)
        page = page_before(self.queryset, before and str(before), self.list_per_page)
        self.result_list = page.rows
        some = self.queryset.order_by().values("pk")[: MOST_COUNTED + 1]
        counted = some.count() if before or page.next_before else len(page.rows)
        self.result_count, self.has_more = min(counted, MOST_COUNTED), counted > MOST_COUNTED
        self.full_result_count = None if self.query else self.result_count
        self.show_full_result_count = self.can_show_all = self.multi_page = False
        self.show_admin_actions = True
        self.first_page_url = self.get_query_string() if before else ""
        self.next_page_url = (
            self.get_query_string({BEFORE: page.next_before}) if page.next_before else ""
        )


class KeyedAdmin(admin.ModelAdmin[M], Generic[M]):
    change_list_template = "admin/keyed_change_list.html"
    list_per_page = 50
    sortable_by = ()
    show_facets = admin.ShowFacets.NEVER

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return KeyedChangeList

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> HttpResponse:
        """An action's refusal is shown on the form, with all that was typed."""
        try:
            return super().changeform_view(request, object_id, form_url, extra_context)
        except (Invalid, Conflict) as refusal:
            request.refusal = refusal  # type: ignore[attr-defined]
            return super().changeform_view(request, object_id, form_url, extra_context)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, *args, **kwargs)
        if refusal := getattr(request, "refusal", None):
            return type(
                form.__name__, (form,), {"clean": lambda self: self.add_error(None, str(refusal))}
            )
        return form

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: Any = None
    ) -> HttpResponse:
        try:
            return super().delete_view(request, object_id, extra_context)
        except (Invalid, Conflict) as refusal:
            messages.error(request, str(refusal))
            return redirect(request.path)
