"""The report's annotation record, read and written as XML."""

import dataclasses
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _
from lxml import etree

from apps.annotation.kinds import Kind, kind_named
from apps.annotation.models import Annotation
from apps.annotation.notes import Note, Pointer
from apps.core.errors import Invalid
from apps.metadata.text import clean_line
from apps.metadata.times import Interval
from apps.metadata.xml_fields import Fields
from apps.olp.replies import element
from apps.registry.actors import Actor
from apps.registry.models import Group
from apps.repository.access import CLOSED, OPEN, Access

AUDIENCES = {"public": OPEN, "private": CLOSED}


def number_in(fields: Fields, name: str) -> int | None:
    text = fields.first(name).removesuffix(".0")
    if text and not (text.isdecimal() and len(text) < 10):
        raise Invalid(_("<%s> must be a whole number.") % name)
    return int(text) if text else None


def read_note(actor: Actor, fields: Fields) -> Note:
    """Its author and date are the caller's and today's, whatever it says."""
    relations, values = fields.all("linktype"), fields.all("tovalue")
    if len(relations) != len(values):
        raise Invalid(_("Each <linktype> needs one <tovalue>."))
    projects = _group_ids(actor, fields.all("project"))
    groups = {*_group_ids(actor, fields.all("group")), *projects}
    wanted = fields.first("access").lower()
    if wanted not in ("", *(("groups",) if groups else AUDIENCES)):
        raise Invalid(_("<access> is public or private, or groups with a <group> or a <project>."))
    return Note(
        "\n".join(fields.all("text", "comment", "body")),
        kind_named(clean_line(fields.first("type")) or Kind.COMMENT),
        Access.for_groups(groups) if groups else AUDIENCES.get(wanted),
        tuple(projects),
        tuple(fields.all("subject")),
        tuple(fields.all("program")),
        tuple(map(Pointer, relations, values)),
        number_in(fields, "page"),
        fields.first("quote"),
        _interval(fields.first("interval")),
    )


def _interval(text: str) -> Interval | None:
    try:
        return Interval.read(text) if text else None
    except ValueError as error:
        raise Invalid(f"<interval> must be {error}.") from None


def kept_from(old: Annotation, note: Note, fields: Fields) -> Note:
    """The report's record has no page or passage, so an update need not repeat them."""
    given = {name for name, _text in fields.pairs}
    return dataclasses.replace(
        note,
        page=note.page if "page" in given else old.page,
        interval=note.interval if "interval" in given else old.interval,
        quote=note.quote if "quote" in given else old.quote,
        project_ids=tuple(old.project_ids) if note.audience is None else note.project_ids,
    )


def _group_ids(actor: Actor, names: list[str]) -> list[int]:
    own = {g.name.lower(): g.pk for g in Group.objects.filter(pk__in=actor.group_ids)}
    for name in names:
        if name.lower() not in own:
            raise Invalid(_("You are in no group or project '%s'.") % name)
    return [own[name.lower()] for name in names]


def short_record(annotation: Annotation) -> etree._Element:
    description = element(
        "description",
        element("type", annotation.kind),
        *(element("subject", each) for each in annotation.subjects),
        element("text", annotation.text),
        *(element("program", each) for each in annotation.programs),
    )
    return element("annotation", element("handle", annotation.handle), description)


def long_record(annotation: Annotation, group_names: Mapping[int, str]) -> etree._Element:
    groups = {pk: group_names[pk] for pk in annotation.group_ids if pk in group_names}
    audience = "public" if annotation.is_public else "groups" if annotation.readers else "private"
    people = element(
        "userinfo",
        element("author", annotation.author.username if annotation.author else ""),
        *(element("project", n) for pk, n in groups.items() if pk in annotation.project_ids),
        *(element("group", n) for pk, n in groups.items() if pk not in annotation.project_ids),
        element("access", audience),
    )
    links = (
        part
        for link in annotation.open_links
        for part in (element("linktype", link.relation), element("tovalue", link.value))
    )
    record = short_record(annotation)
    record.extend([people, element("target", *_target(annotation)), element("links", *links)])
    record.append(element("date", annotation.created_at.date().isoformat()))
    return record


def _target(annotation: Annotation) -> Iterator[etree._Element]:
    yield element("handle", annotation.target_handle)
    place = {
        "version": annotation.version and annotation.version.number,
        "view": annotation.part,
        "page": annotation.page,
        "interval": annotation.interval and annotation.interval.fragment,
        "quote": annotation.open_quote,
    }
    yield from (element(name, str(value)) for name, value in place.items() if value)
