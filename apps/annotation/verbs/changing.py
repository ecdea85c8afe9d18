from lxml import etree

from apps.annotation import actions
from apps.annotation.models import Annotation
from apps.annotation.queries import find_annotation, find_target
from apps.annotation.records import kept_from, number_in, read_note
from apps.annotation.verbs.service import ANNOTATION, DOCUMENT, Sitting, in_session
from apps.core.errors import Invalid
from apps.metadata.xml_fields import Fields
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.repository.queries.documents import find_version

RECORD = "The annotation, as FetchAnnotation writes it."


def _posted(call: Call) -> Fields:
    fields = Fields(call.posted_xml())
    if not fields.first("type"):
        raise Invalid("An annotation needs a <type>.")
    return fields


@in_session(
    "CreateAnnotation",
    "Annotates a document, or replies to an annotation. It is private unless it names a group, or "
    "has `<access>public</access>`. A `<target>` may give a version, a view, a page, "
    "an interval and a quote.",
    DOCUMENT,
    posted=RECORD,
    changes=True,
    echoes=[DOCUMENT],
)
def create_annotation(call: Call, sitting: Sitting) -> list[etree._Element]:
    actor, fields = sitting.actor, _posted(call)
    target, note = find_target(actor, call[DOCUMENT]), read_note(actor, fields)
    if isinstance(target, Annotation):
        made = actions.reply(actor, target, note)
    else:
        version = find_version(target, number_in(fields, "version"))
        made = actions.annotate(actor, version, note, fields.first("view"))
    return [element("handle", made.handle)]


@in_session(
    "UpdateAnnotation",
    "Replaces one's own annotation. Its readers, page and quote stay unless they are given.",
    ANNOTATION,
    posted=RECORD,
    changes=True,
    echoes=[ANNOTATION],
)
def update_annotation(call: Call, sitting: Sitting) -> list[etree._Element]:
    actor, fields = sitting.actor, _posted(call)
    old, note = find_annotation(actor, call[ANNOTATION]), read_note(actor, fields)
    actions.edit(actor, old, kept_from(old, note, fields))
    return [element("handle", old.handle)]


@in_session(
    "DeleteAnnotation",
    "Deletes one's own annotation. Replies to it stay.",
    ANNOTATION,
    changes=True,
    echoes=[ANNOTATION],
)
def delete_annotation(call: Call, sitting: Sitting) -> list[etree._Element]:
    annotation = find_annotation(sitting.actor, call[ANNOTATION])
    actions.delete(sitting.actor, annotation)
    return [element("handle", annotation.handle)]
