from lxml import etree

from apps.core.errors import Invalid
from apps.libmgt import actions as libmgt
from apps.libmgt.queries import likely_authorities
from apps.meta.routing import authorities_served
from apps.meta.services import Kind
from apps.metadata.formats.single import read_record
from apps.metadata.reading import UnreadableFile
from apps.metadata.text import clean_line
from apps.multimedia import shipments
from apps.multimedia.holdings import id_of
from apps.multimedia.models import Shipment
from apps.multimedia.verbs.service import Sitting, in_session
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.replies import element
from apps.olp.services import Files
from apps.olp.sessions import SESSION_ID
from apps.registry.queries import authorities_open_to
from apps.repository.queries.formats import reading_settings
from apps.repository.verbs.submission import AUTHORITY, chosen_authority

PATHNAME = Argument(
    "pathname",
    lambda given: arguments.text(clean_line(given).strip('"')),
    "The header file's name, with or without quotation marks.",
    takes_the_rest=True,
)
USERID = Argument("userid", arguments.text, "From RequestUpload.")
RECORD = Files(
    "record",
    "Its record, in any format that is read. By default it has only a title.",
    are_needed=False,
)


def _told(call: Call, userid: str, shipment: Shipment, **more: str) -> list[etree._Element]:
    facts = {
        "sessionid": call[SESSION_ID],
        "userid": userid,
        "uploadurl": more.pop("uploadurl", ""),
    }
    facts |= {"documentid": id_of(shipment.request), "referencename": shipment.pathname, **more}
    return [element(name, value) for name, value in facts.items() if value]


def _size(shipment: Shipment) -> str:
    return str(sum(each.size for each in shipment.request.draft.uploads))


@in_session(
    "RequestUpload",
    "Begins a deposit. PUT each of its files to the `uploadurl`, followed by the file's name.",
    PATHNAME,
    optional=[AUTHORITY],
    changes=True,
)
def request_upload(call: Call, sitting: Sitting) -> list[etree._Element]:
    served = authorities_served(Kind.MDS)
    likely = [each for each in likely_authorities(sitting.actor) if each in served]
    candidates = likely or authorities_open_to(sitting.actor).filter(pk__in=served)
    shipment, userid = shipments.begin(
        sitting.actor, chosen_authority(call.get(AUTHORITY), candidates), call[PATHNAME]
    )
    return _told(call, userid, shipment, uploadurl=f"{call.site}/uploads/{userid}/")


@in_session("DiscardUpload", "Erases an upload that has not been processed.", USERID, changes=True)
def discard_upload(call: Call, sitting: Sitting) -> list[etree._Element]:
    shipment = shipments.find_shipment(call[USERID], sitting.actor)
    told = _told(call, call[USERID], shipment, size=_size(shipment), documentstatus="discarded")
    libmgt.discard(sitting.actor, shipment.request)
    return told


@in_session(
    "ProcessUpload",
    "Checks the files, and sends the deposit for approval. Its variants are then made.",
    USERID,
    posted=RECORD,
    changes=True,
)
def process_upload(call: Call, sitting: Sitting) -> list[etree._Element]:
    shipment = shipments.find_shipment(call[USERID], sitting.actor)
    try:
        record = (
            read_record(call.parts[0].read_small(), reading_settings())[0] if call.parts else None
        )
    except UnreadableFile as error:
        raise Invalid(str(error)) from error
    shipments.process(sitting.actor, shipment, record)
    return _told(call, call[USERID], shipment, size=_size(shipment), documentstatus="processed")
