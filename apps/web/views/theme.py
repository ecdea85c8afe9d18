from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from apps.registry.models import Logo
from apps.registry.queries import the_library
from apps.web.colours import for_dark_page, for_light_page


@require_safe
@cache_control(public=True, max_age=86400)  # pages put the colour in the address
def stylesheet(request: HttpRequest) -> HttpResponse:
    accent = the_library().accent
    colours = f"--accent-on-light:{for_light_page(accent)};--accent-on-dark:{for_dark_page(accent)}"
    return HttpResponse(f":root{{{colours}}}\n", content_type="text/css")


@require_safe
@cache_control(public=True, max_age=86400)  # likewise
def logo(request: HttpRequest) -> HttpResponse:
    return HttpResponse(
        get_object_or_404(Logo.objects.exclude(png=b"")).png, content_type="image/png"
    )
