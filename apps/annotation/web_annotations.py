"""Annotations in the W3C's Web Annotation Data Model."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

from apps.annotation.kinds import Kind
from apps.annotation.models import Annotation

CONTEXT = "http://www.w3.org/ns/anno.jsonld"
CONTENT_TYPE = f'application/ld+json; profile="{CONTEXT}"'
PDF_FRAGMENTS = "http://tools.ietf.org/rfc/rfc3778"
MEDIA_FRAGMENTS = "http://www.w3.org/TR/media-frags/"
MOTIVATIONS = {
    Kind.QUESTION: "questioning",
    Kind.EXPLANATION: "describing",
    **dict.fromkeys((Kind.AGREEMENT, Kind.DISAGREEMENT, Kind.RATING), "assessing"),
    **dict.fromkeys((Kind.REFERENCE, Kind.MISSING_REFERENCE, Kind.SIMILAR), "linking"),
}
Json = dict[str, Any]


def one(annotation: Annotation, site: str) -> Json:
    return {"@context": CONTEXT, **_described(annotation, site)}


def collection(url: str, label: str, total: int, first: Json) -> Json:
    whole = {"@context": CONTEXT, "id": url, "type": "AnnotationCollection", "label": label}
    return whole | {"total": total} | ({"first": first} if total else {})


def page(url: str, annotations: Sequence[Annotation], site: str, next_url: str = "") -> Json:
    items = [_described(each, site) for each in annotations]
    return _filled({"id": url, "type": "AnnotationPage", "next": next_url, "items": items})


def _described(annotation: Annotation, site: str) -> Json:
    author, motivation = annotation.author, MOTIVATIONS.get(Kind(annotation.kind), "commenting")
    return _filled(
        {
            "id": site + annotation.get_absolute_url(),
            "type": "Annotation",
            "motivation": "replying" if annotation.parent_id else motivation,
            "creator": author and {"type": "Person", "name": str(author)},
            "created": _instant(annotation.created_at),
            "modified": annotation.edited_at and _instant(annotation.edited_at),
            "body": list(_bodies(annotation, site)),
            "target": _target(annotation, site),
        }
    )


def _bodies(annotation: Annotation, site: str) -> Iterator[Json]:
    def textual(value: str, purpose: str) -> Json:
        return {"type": "TextualBody", "value": value, "format": "text/plain", "purpose": purpose}

    if annotation.text:
        yield textual(annotation.text, "commenting")
    yield textual(annotation.kind, "classifying")
    yield from (textual(each, "tagging") for each in annotation.subjects + annotation.programs)
    for link in annotation.open_links:
        source = link.address or site + link.url
        yield {
            "type": "SpecificResource",
            "source": source,
            "purpose": "linking",
            "label": link.relation,
        }


def _target(annotation: Annotation, site: str) -> Json | str:
    if annotation.parent:
        return site + annotation.parent.get_absolute_url()
    source = site + annotation.document.get_absolute_url()
    if annotation.version:
        source += f"?version={annotation.version.number}"
    steps = [
        annotation.part and {"type": "FragmentSelector", "value": f"view={annotation.part}"},
        annotation.page
        and {
            "type": "FragmentSelector",
            "conformsTo": PDF_FRAGMENTS,
            "value": f"page={annotation.page}",
        },
        annotation.interval
        and {
            "type": "FragmentSelector",
            "conformsTo": MEDIA_FRAGMENTS,
            "value": f"t={annotation.interval.fragment}",
        },
        annotation.open_quote and {"type": "TextQuoteSelector", "exact": annotation.open_quote},
    ]
    selector = None
    for step in reversed(steps):
        if isinstance(step, dict):
            selector = _filled({**step, "refinedBy": selector})
    return (
        {"type": "SpecificResource", "source": source, "selector": selector} if selector else source
    )


def _instant(time: datetime.datetime) -> str:
    return f"{time.astimezone(datetime.UTC):%Y-%m-%dT%H:%M:%SZ}"


def _filled(values: Json) -> Json:
    return {name: value for name, value in values.items() if value}
