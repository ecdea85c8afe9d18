from apps.core.errors import Invalid, NotFound, NotReady
from apps.dienst.formats import meta_formats
from apps.dienst.parts import line_to, of_type, pages_of
from apps.dienst.verbs.documents import RECORD, record_of
from apps.dienst.verbs.services import REPOSITORY
from apps.metadata.record import Record
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.errors import Unavailable
from apps.olp.services import Callers, Reply
from apps.repository.conversion.converters import converters
from apps.repository.drafts import DraftManifestation
from apps.repository.models import Version
from apps.repository.queries.structure import find_content, find_part
from apps.repository.verbs import dissemination as packing
from apps.repository.verbs.service import HANDLE, VERSION, addressed

VIEW = Argument("view", arguments.text, "A view; `#oams` is the record, `book#dc` a view's own.")
TYPE = Argument(
    "content-type",
    arguments.text,
    "A name in Formats, or a MIME type, whole or its second half.",
    takes_the_rest=True,
)
PAGES = Argument("pageimage", arguments.interval, "A page, or with a binder several: `3-7`.")
TAR = "application/tar"


@REPOSITORY.verb(
    "Disseminate",
    "Sends a file or a record. Other arguments choose a div: `chapter=3` or `div=chapter3`.",
    callers=Callers.ANYONE,
    fixed=[HANDLE, VIEW, TYPE],
    optional=[VERSION, PAGES, packing.BINDER, packing.ENCODING],
    returns="the type asked for, or the binder's",
    takes_any=True,
)
def disseminate(call: Call) -> Reply:
    actor, document, version = addressed(call)
    packing.check_packing(call)
    (path, is_record, name), wanted = call[VIEW].partition(RECORD), call[TYPE]
    if not path and call.others:
        raise Invalid(f"A record has no '{next(iter(call.others))}'.")
    if not path:
        return _send_record(call, version, version.record, name)
    line = line_to(find_part(actor, document, version, path), call.others)
    if is_record:
        return _send_record(call, version, record_of(line[-1]), name)
    part = line[-1] = find_content(actor, document, version, line[-1].view.path)
    whole = next((each for each in of_type(part.manifestations, wanted) if not each.multiple), None)
    pages, numbers, binder = pages_of(line, wanted), call.get(PAGES), call.get(packing.BINDER)
    if pages and (numbers or binder or whole is None):
        if pages.holder is not part:
            find_content(actor, document, version, pages.holder.view.path)  # its rules hold too
        if binder is None and len(numbers or pages.numbers) > 1:
            raise Invalid("That is several pages. Ask for one pageimage, or for a binder.")
        chosen = packing.chosen(pages.manifestation, pages.items(numbers or pages.numbers), binder)
        return packing.send_files(call, chosen, pages.manifestation.name, TAR)
    if whole and not numbers:
        return packing.send_files(call, packing.chosen(whole, None, binder), whole.name, TAR)
    coming = [
        DraftManifestation(c.name, c.makes) for c in converters().values() if c.name in part.awaited
    ]
    if of_type(coming, wanted):
        raise NotReady(f"The format '{wanted}' is being made. Ask again shortly.")
    what = "pages as" if numbers else "format"
    raise Unavailable(f"That view has no {what} '{wanted}'. See Formats.")


def _send_record(call: Call, version: Version, record: Record | None, name: str) -> Reply:
    if record is None:
        raise NotFound("That view has no record of its own.")
    if call[TYPE].lower() not in ("xml", "text/xml") or PAGES in call.values:
        raise Unavailable("A record is sent whole, as xml.")
    written = packing.record_as(call, version, record, name, meta_formats().get(name))
    root = f'<Disseminate version="{call.verb.version}">{written}</Disseminate>\n'
    return packing.send_xml(call, root)
