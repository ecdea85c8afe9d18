"""Which frame a page is in: the site's, or the admin's."""

import functools
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec

from django.contrib import admin
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.libmgt.models import Request

P = ParamSpec("P")
View = Callable[Concatenate[HttpRequest, P], HttpResponseBase]
DESK = "desk-deposits"


def is_at_desk(request: HttpRequest) -> bool:
    return request.resolver_match is not None and request.resolver_match.namespace == DESK


def signed_in(view: View[P]) -> View[P]:
    @functools.wraps(view)
    def guarded(request: HttpRequest, /, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
        guard: Any = admin.site.admin_view if is_at_desk(request) else login_required
        response: HttpResponseBase = never_cache(guard(view))(request, *args, **kwargs)
        return response

    return guarded


def address(request: HttpRequest, name: str, *arguments: Any) -> str:
    """Of another of these pages, in the same frame."""
    return reverse(f"{DESK if is_at_desk(request) else 'deposits'}:{name}", args=arguments)


def home_of(request: HttpRequest, deposit: Request) -> str:
    if is_at_desk(request) and deposit.state != Request.State.DRAFT:
        return reverse("admin:libmgt_request_change", args=[deposit.pk])
    return address(request, "status", deposit.pk)


def page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    frame: dict[str, Any] = {"frame": "web/sheet.html"}
    if is_at_desk(request):
        frame = {
            **admin.site.each_context(request),
            "frame": "admin/parts/page.html",
            "opts": Request._meta,
        }
    return render(request, f"deposits/{template}", {**frame, "title": title, **context})
