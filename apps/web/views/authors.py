from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.errors import NotFound
from apps.index.conditions import Has
from apps.index.queries import Order
from apps.metadata.text import clean_line
from apps.web.results import ResultPage


@require_safe
def author(request: HttpRequest, name: str) -> HttpResponseBase:
    """A page for a name as it is written: namesakes share it."""
    name = clean_line(name)
    page = ResultPage(
        request, [Has("creator", name)], usual_order=Order.NEWEST, own=[("creator", name)]
    )
    found = page.context.get("found")
    hits = found.hits if found else []
    if not (hits or request.GET or (found and found.gaps)):
        raise NotFound(_("No document here has the author %s.") % name)
    written = [each for hit in hits for each in hit.record.creators if each.inverted == name]
    page.context["facets"] = [
        box._replace(choices=others)
        for box in page.context.get("facets", ())
        if (others := [choice for choice in box.choices if choice.label != name])
    ]
    return page.rendered(
        "web/author.html",
        name=str(written[0]) if written else name,
        filed_as=name,
        orcids=sorted({each.orcid for each in written} - {""}),
        affiliations=list(dict.fromkeys(place for each in written for place in each.affiliations))[
            :3
        ],
    )
