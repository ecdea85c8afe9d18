"""An annotation in each of ODL-Annotate's formats."""

from collections.abc import Iterator

from apps.annotation.models import Annotation
from apps.annotation.queries import Turn
from apps.metadata.xml import escape, leaf, tag
from apps.oai import replies
from apps.oai.arguments import Request
from apps.odl.formats import DUBLIN_CORE, NAMESPACE, Format, Item
from apps.odl.identifiers import Names

ANNOTATION, TEXT = Format("odl_annotate", "annotation"), Format("odlannotate1", "text")
DISCUSS = Format("discuss", "discuss")
FORMATS = (ANNOTATION, TEXT, DISCUSS, DUBLIN_CORE)


def item_of(
    request: Request, names: Names, wanted: Format, turn: Turn, *, with_level: bool
) -> Item:
    annotation = turn.annotation
    stamp = max(annotation.changed_at, annotation.document.datestamp or annotation.changed_at)
    if turn.is_gap:
        return Item(names.of(annotation.handle), stamp, "")
    # A login is half of a credential, so strangers get only the name.
    user = names.of_user(annotation.author) if request.actor.user_id else ""
    write = {ANNOTATION: _annotation, TEXT: _text, DISCUSS: _discuss, DUBLIN_CORE: _dublin_core}[
        wanted
    ]
    level = f'<level xmlns="{NAMESPACE}">{turn.level}</level>' if with_level else ""
    record = wanted.enclose(request.site, *write(annotation, names, user))
    return Item(
        names.of(annotation.handle), stamp, record, [names.of(annotation.target_handle)], level
    )


def _linked(annotation: Annotation, names: Names) -> list[tuple[str, str]]:
    return [(each.relation, each.address or names.of(each.value)) for each in annotation.open_links]


def _annotation(annotation: Annotation, names: Names, user: str) -> Iterator[str]:
    yield from (leaf("subject", user), tag("from", str(annotation.author or "")))
    yield from (tag("comment", annotation.text), tag("type", annotation.kind))
    yield leaf("version", str(annotation.version.number) if annotation.version else "")
    yield from (leaf("view", annotation.part), leaf("page", str(annotation.page or "")))
    yield leaf("interval", annotation.interval.fragment if annotation.interval else "")
    yield leaf("quote", annotation.open_quote)
    yield from (tag("keyword", each) for each in annotation.subjects)
    yield from (tag("program", each) for each in annotation.programs)
    yield from (tag("linktype", how) + tag("tovalue", to) for how, to in _linked(annotation, names))


def _text(annotation: Annotation, names: Names, user: str) -> Iterator[str]:
    yield escape(annotation.text)


def _discuss(annotation: Annotation, names: Names, user: str) -> Iterator[str]:
    yield from (tag("from", str(annotation.author or "")), leaf("userid", user))
    yield tag("datestamp", replies.stamp(annotation.created_at))
    yield from (tag("subject", "; ".join(annotation.subjects)), tag("body", annotation.text))


def _dublin_core(annotation: Annotation, names: Names, user: str) -> Iterator[str]:
    """As §17.1 of the architecture report maps it."""
    yield leaf("dc:creator", str(annotation.author or ""))
    yield from (
        tag("dc:subject", each) for each in ("Annotation", *annotation.subjects, annotation.kind)
    )
    yield leaf("dc:description", annotation.text)
    yield tag("dc:date", replies.stamp(annotation.edited_at or annotation.created_at))
    yield from (tag("dc:type", "text"), tag("dc:identifier", annotation.handle))
    related = [names.of(annotation.target_handle), *(to for _, to in _linked(annotation, names))]
    yield from (tag("dc:relation", each) for each in related + annotation.programs)
