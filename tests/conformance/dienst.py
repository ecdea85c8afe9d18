"""Calls of Dienst's services."""

from tests.conformance.calls import Valid
from tests.conformance.documents import titled, withdrawn
from tests.support.federations import federate

SEARCH = Valid("?title=storks", "count(record)=1 and record/handle='sample/b'")
SERVER = Valid("", "*[@host='testserver']")
SERVICES = {
    "Repository": {
        "Disseminate": Valid("/sample/a/body/plain", "Reeds"),
        "Formats": Valid("/sample/a", "formats/*[@name='text/plain'][@size=5]"),
        "List-Authorities": Valid("", "authority/name='sample'"),
        "List-Binders": Valid("", "binder='tar'"),
        "List-Contents": Valid(
            "?partitionspec=birds", "count(record)=1 and normalize-space(record)='sample/a'"
        ),
        "List-Encodings": Valid("", "Encoding='gzip'"),
        "List-Meta-Formats": Valid("", "meta-format/@name='oams'"),
        "List-Partitions": Valid("", "partition/@name='birds'"),
        "List-Versions": Valid("/sample/a", "version[@id=1]/date"),
        "New-Version": Valid(
            "/sample/a", "version/@id=2", titled("Second"), "root", package="Second"
        ),
        "Structure": Valid("/sample/a", "view/@id='body'"),
        "Submit": Valid(
            "?id=sample/sent", "handle='sample/sent'", titled("Sent"), "root", package="Sent"
        ),
        "Submit-Formats": Valid("", "contains(., 'pdf') or //@*[contains(., 'pdf')]"),
        "Terms": Valid("/sample/a", "/Terms"),
        "Withdraw": Valid("/sample/a?reason=Wrong", "handle='sample/a'", withdrawn("a"), "root"),
    },
    "Index": {"Header-Tags": Valid("", "tag='handle'"), "SearchBoolean": SEARCH},
    "QM": {"SearchBoolean": Valid("?title=storks", "//handle='sample/b' or //@*='sample/b'")},
    "Collection": {
        "Regions": Valid("", "Region/@symbol='south'", prepare=federate),
        "Collection": SERVER,
        "Publishers": Valid("", "publisher/@authority='sample'"),
        "QueryMediators": SERVER,
        "Indices": SERVER,
        "Repositories": Valid("", "Repository/Authorities/*/@name='sample'"),
    },
    "Info": {
        "Identity": Valid("", "*='testserver'"),
        "List-Services": Valid("", "service='Repository'"),
    },
}
