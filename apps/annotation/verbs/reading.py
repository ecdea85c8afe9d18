from collections.abc import Iterator

from lxml import etree

from apps.annotation import queries
from apps.annotation.models import Annotation, Link
from apps.annotation.queries import Turn, annotations_for, find_annotation, find_target, group_names
from apps.annotation.records import long_record, short_record
from apps.annotation.searching import FIELDS, matching
from apps.annotation.verbs.service import ANNOTATION, DOCUMENT, Sitting, in_session, spaced_handle
from apps.core.errors import Invalid
from apps.core.paging import page_before
from apps.metadata.xml_fields import Fields
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Files
from apps.registry.actors import Actor
from apps.repository.models import Document

PAGE_SIZE = 500
BEFORE = Argument("before", arguments.count, "From the last reply's list, for the next 500.")
OF_DOCUMENT = Argument("document-handle", spaced_handle, "A document.", ("DocumentID",))
OF_ANNOTATION = Argument("annotation-handle", spaced_handle, "An annotation.", ("AnnotationID",))
OF_ADDRESS = Argument("URL", arguments.text, "An outside address that annotations link to.")
DEPTH = Argument("option", arguments.one_of("immediate", "all"), "`all` adds the replies.")
FORMAT = Argument("format", arguments.one_of("short", "long"), "`short` by default, or `long`.")


@in_session("FetchAnnotation", "Gives an annotation's record.", ANNOTATION, echoes=[ANNOTATION])
def fetch_annotation(call: Call, sitting: Sitting) -> list[etree._Element]:
    found = find_annotation(sitting.actor, call[ANNOTATION])
    return [long_record(found, group_names(sitting.actor, [found]))]


@in_session(
    "SearchAnnotation",
    "Lists the annotations that meet all of some conditions, newest first.",
    optional=[BEFORE],
    posted=Files("search_specification", f"XML with any of these elements: {FIELDS}."),
)
def search_annotation(call: Call, sitting: Sitting) -> Iterator[etree._Element]:
    found = matching(sitting.actor, Fields(call.posted_xml()))
    page = page_before(found, str(call.get(BEFORE) or ""), PAGE_SIZE)
    names = group_names(sitting.actor, page.rows)
    yield element("description", "The annotations that match.")
    records = (long_record(each, names) for each in page.rows)
    yield element("annotationlist", *records, attributes={"before": page.next_before})


@in_session("GetRefDocuments", "Names the documents that it is on, or links to.", ANNOTATION)
def get_ref_documents(call: Call, sitting: Sitting) -> Iterator[etree._Element]:
    found = find_annotation(sitting.actor, call[ANNOTATION])
    documents = [found.document, *(link.document for link in found.open_links)]
    handles = dict.fromkeys(each.handle for each in documents if each)
    yield element("handle", found.handle)
    yield element("referenced-docs", *(element("handle", each) for each in handles))


@in_session("GetAnnotationsofDocument", "Names those on it, or that link to it.", DOCUMENT)
def get_annotations_of_document(call: Call, sitting: Sitting) -> Iterator[etree._Element]:
    target = find_target(sitting.actor, call[DOCUMENT])
    if not isinstance(target, Document):
        raise Invalid(f"{target.handle} is an annotation. See DisplayAnnotations.")
    found = annotations_for(sitting.actor).concerning(target).order_by("pk")
    yield element("handle", target.handle)
    yield element("referenced-by-annt", *(element("handle", each.handle) for each in found))


@in_session(
    "DisplayAnnotations",
    "Gives the annotations on a document, an annotation or an address, with those that link to it.",
    optional=[OF_DOCUMENT, OF_ANNOTATION, OF_ADDRESS, DEPTH, FORMAT],
)
def display_annotations(call: Call, sitting: Sitting) -> list[etree._Element]:
    actor, given = (
        sitting.actor,
        [e for e in (OF_DOCUMENT, OF_ANNOTATION, OF_ADDRESS) if call.get(e)],
    )
    if len(given) != 1:
        raise Invalid("Give one of document-handle, annotation-handle and URL.")
    value = call[given[0]]
    turns = _turns(actor, value if given == [OF_ADDRESS] else find_target(actor, value))
    shown = {
        turn.annotation.pk: turn
        for turn in turns
        if not turn.is_gap and (call.get(DEPTH) == "all" or not turn.level)
    }
    names = group_names(actor, (turn.annotation for turn in shown.values()))
    annotated = element("annotatedObject", element("handle", value))
    for annotation, level, _ in shown.values():
        is_long = call.get(FORMAT) == "long"
        annotated.append(
            record := long_record(annotation, names) if is_long else short_record(annotation)
        )
        if level:
            record.attrib.update({"level": str(level), "parent": annotation.target_handle})
    return [annotated]


def _turns(actor: Actor, target: Document | Annotation | str) -> list[Turn]:
    if isinstance(target, str):
        links = Link.objects.filter(address=target).values("annotation")
        return queries.discussion(
            actor, list(annotations_for(actor).filter(pk__in=links).order_by("pk"))
        )
    own = queries.discussion_of(actor, target)
    linking = queries.linking_to(actor, target).exclude(pk__in=[each.annotation.pk for each in own])
    return own + queries.discussion(actor, list(linking.order_by("pk")))
