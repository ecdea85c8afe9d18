"""Documents in a result format, and the lists of formats and fields."""

from collections.abc import Iterable, Iterator

from lxml import etree

from apps.core.errors import Invalid
from apps.index.configuration import DATE, configuration
from apps.index.hits import Hit
from apps.index.protocol.conditions import ANYWHERE
from apps.metadata import xml
from apps.metadata.formats.dublin_core import simple
from apps.metadata.formats.dublin_core.profile import OLMS
from apps.metadata.record import Record
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Callers, Reply, Service

META_FORMATS = ("olms", "dc")
_OPENING = f'<olms:ol xmlns:olms="{OLMS}" xmlns:dc="http://purl.org/dc/elements/1.1/">'


def result_format(name: str | None) -> str:
    formats = configuration().formats
    name = (name or "").strip()
    if not name or name.lower() in META_FORMATS:
        return next(iter(formats))
    if name not in formats:
        raise Invalid(f"There is no result format '{name}'. There are: {', '.join(formats)}.")
    return name


def check_meta_format(name: str) -> None:
    if name.strip().lower() not in ("", *META_FORMATS):
        raise Invalid(f"There is no metadata format '{name}'. There are: olms, dc.")


def described(record: Record, format_name: str) -> etree._Element:
    root = xml.parse(f"{_OPENING}{simple.elements(record)}</olms:ol>".encode())
    wanted = configuration().formats[format_name]
    root[:] = [
        each for name in wanted for each in root if f"dc:{etree.QName(each).localname}" == name
    ]
    return root


def document_element(hit: Hit, format_name: str | None, *, ranked: bool = False) -> etree._Element:
    """With no format, only the header."""
    rank = f"{hit.score:.6f}" if ranked else None
    return element(
        "document",
        *([described(hit.record, format_name)] if format_name else []),
        attributes={"handle": hit.handle, "version": hit.version, "rank": rank},
    )


def meta_format(*content: etree._Element, is_default: bool = False) -> etree._Element:
    attributes = {"name": "olms", "uri": OLMS, "default": "true" if is_default else None}
    return element("meta-format", *content, attributes=attributes)


def format_elements() -> Iterator[etree._Element]:
    for place, (name, fields) in enumerate(configuration().formats.items()):
        attributes = {"name": name, "default": None if place else "yes"}
        yield element("format", *(element("field", each) for each in fields), attributes=attributes)


def field_elements() -> Iterator[etree._Element]:
    for name, field in configuration().fields.items():
        yield field_element(field.also[0] if field.also else name)
    yield field_element(f"dc:{DATE}")
    yield from map(field_element, ("dc:type", "dc:language", "dc:identifier", "setspec", "text"))
    yield operators("and", "or", "not")


def fields_with_feedback() -> Iterator[etree._Element]:
    """The fields, with a mark on those that SearchFeedback takes its words from."""
    for each in field_elements():
        if each.get("name") in ("dc:title", "dc:subject", "dc:description"):
            each.set("support_feedback", "yes")
        yield each


def field_element(name: str) -> etree._Element:
    is_date = name == f"dc:{DATE}"
    others = {"greater than": ">", "less than": "<"} if is_date else {"like": "=^"}
    relations = (
        element("rel-op", attributes={"name": label, "symbol": symbol, "position": "infix"})
        for label, symbol in {"equal": "=", **others}.items()
    )
    kind = element("type", "%4d/%2d/%2d" if is_date else "string")
    return element("field", kind, *relations, attributes={"name": name})


def operators(*names: str) -> etree._Element:
    each = (element("operator", attributes={"value": name}) for name in names)
    return element("supported-operators", *each)


def search_methods() -> dict[str, list[etree._Element]]:
    """The mediator's, each with its fields."""
    return {
        "SearchFielded": list(field_elements()),
        "SearchSimple": [field_element(ANYWHERE)],
        "SearchFeedback": [],
        "SearchAcross": list(field_elements()),
    }


def filtering(fields: Iterable[etree._Element]) -> etree._Element:
    return element(
        "filtering",
        element("indexed-fields", *fields),
        element("result-formats", *format_elements()),
        attributes={"value": "", "name": "", "default": "true"},
    )


def offer_result_formats(service: Service) -> None:
    @service.verb("ListResultFormats", "Lists the formats of results.", callers=Callers.ANYONE)
    def list_result_formats(call: Call) -> Reply:
        return [meta_format(*format_elements())]
