"""Admin lists that page by key, so that the last page costs what the first does."""

from typing import Any, Generic, TypeVar

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ChangeList
from django.db import models
from django.http import HttpRequest

M = TypeVar("M", bound=models.Model)
BEFORE = "before"


class KeyedChangeList(ChangeList):
    """Newest first; a page is the rows before a primary key."""

    def get_filters_params(self, params: dict[str, Any] | None = None) -> dict[str, Any]:
        found = super().get_filters_params(params)
        found.pop(BEFORE, None)
        return found

    def get_query_string(self, new_params: Any = None, remove: Any = None) -> str:
        # A changed filter starts again from the first page.
        return super().get_query_string(new_params, [*(remove or []), BEFORE])

    def get_results(self, request: HttpRequest) -> None:
        rows = self.queryset.order_by("-pk")
        if before := self.params.pop(BEFORE, None):
            try:
                rows = rows.filter(pk__lt=int(before))
            except ValueError as error:
                raise IncorrectLookupParameters(error) from error
        page = list(rows[: self.list_per_page + 1])
        self.result_list = page[: self.list_per_page]
        self.result_count = self.queryset.count()
        self.full_result_count = None if self.query else self.result_count
        self.show_full_result_count = self.can_show_all = self.multi_page = False
        self.show_admin_actions = True
        self.first_page_url = self.get_query_string() if before else ""
        has_more = len(page) > self.list_per_page
        self.next_page_url = self.get_query_string({BEFORE: page[-2].pk}) if has_more else ""


class KeyedAdmin(admin.ModelAdmin[M], Generic[M]):
    change_list_template = "admin/keyed_change_list.html"
    list_per_page = 50
    sortable_by = ()
    show_facets = admin.ShowFacets.NEVER
    actions = None

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return KeyedChangeList
