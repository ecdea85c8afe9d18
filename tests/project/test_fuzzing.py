"""Our own parsers, fed their grammars' pieces in any order. FUZZ_EXAMPLES makes a longer run."""

import io
import os
from urllib.parse import quote

import pytest
from django.db import transaction
from hypothesis import example, given, settings
from hypothesis import strategies as st

from apps.core.tokens import seal, unseal
from apps.metadata.captions import as_webvtt, read_cues
from apps.metadata.formats.recognition import Settings, open_records
from apps.metadata.reading import UnreadableFile
from apps.olp.services import PROTOCOLS
from apps.review.letters import Invitation
from tests.support.olp import DC, basic
from tests.support.shelves import body, publish, user, work

fuzzing = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", "60")))
ODD = [
    "\0",
    "\x0b",
    "\n",
    "²",
    "٣",
    "İ",
    "ß",
    "图",
    "\u202e",
    "%",
    "%ff",
    "9" * 30,
    "9" * 5000,
    "-1",
    "0",
]


def mixed(*pieces, most=10):
    piece = st.sampled_from(pieces) | st.sampled_from([*pieces, *ODD]) | st.text(max_size=2)
    return st.lists(piece, max_size=most).map("".join)


QUERIES = mixed(
    *("soil", "report", " ", " ", '"', "(", ")", " AND ", " OR ", "NOT ", " and ", "-", "+", "*"),
    *("title:", "author:", "year:", "set:", "doi:", "type:", "2020", "..", ">", "10.1/x", ",", "/"),
    *("sort(", "year(", "\\", "~"),
)
SEARCHES = [
    "/search?q={}",
    "/search?across=true&q={}",
    "/search/suggestions?q={}",
    "/annotations/?q={}",
    "/Dienst/QM/2.0/SearchBoolean?keywords={}",
    "/ODL/Search?verb=ListIdentifiers&metadataPrefix=oai_dc&set=odlsearch1/{}/1/9",
    "/ODL/Browse?verb=ListIdentifiers&metadataPrefix=oai_dc&set=odlbrowse1/{}/1/9",
    "/oai?verb=ListRecords&resumptionToken={}",
]
VERBS = [
    verb.template.partition("<")[0].partition("?")[0]
    for services in PROTOCOLS.values()
    for service in services.values()
    for versions in service.verbs.values()
    for verb in versions.values()
]


@pytest.fixture
def ask(client, db):
    publish(name="a", files={"a.txt": b"Soil."}), work(), user("admin", is_superuser=True)

    def ask(path, content=b"", content_type="text/plain"):
        with transaction.atomic():
            method = "POST" if content else "GET"
            response = client.generic(method, path, content, content_type, headers=basic("admin"))
            body(response)
            transaction.set_rollback(True)
        assert response.status_code != 500
        return response.status_code

    return ask


@fuzzing
@given(QUERIES, st.sampled_from(SEARCHES))
def test_query_languages(ask, text, address):
    status = ask(address.format(quote(text, safe="")))
    assert status == 200 or address.startswith("/Dienst")


@fuzzing
@given(
    st.sampled_from(VERBS),
    mixed("/", "/", "sample/a", "sample", "body", "txt", ";", "(1)", "#oams", "1", "-", ".."),
    mixed("version=", "items=", "range=", "&", "&", "1", "-", ",", "view=", "resumption-token="),
)
def test_olp_paths(ask, verb, path, query):
    ask(f"{verb}{quote(path)}?{quote(query, safe='&=')}")


@fuzzing
@given(
    mixed(
        *(
            "--b\r\n",
            "\r\n--b\r\n",
            "\r\n--b--",
            "\r\n",
            "\r\n\r\n",
            DC.format("A"),
            "=?utf-8?b?/w?=",
        ),
        *("Content-Type: text/xml", "Content-Type: multipart/mixed; boundary=b", "; charset=x"),
        *("Content-Transfer-Encoding: base64", "Content-Transfer-Encoding: quoted-printable"),
        *("Content-Disposition: form-data; name=a", '; filename="', "; filename*=x''%ff", "../"),
        most=14,
    ),
    st.sampled_from(["mixed; boundary=b", "form-data; boundary=b", "mixed", 'mixed; boundary="é']),
)
def test_multipart(ask, text, kind):
    content = f"--b\r\n{text}\r\n--b--\r\n".encode()
    ask("/OLP/Repository/1.0/Submit?authority=sample", content, f"multipart/{kind}")


@fuzzing
@given(st.integers(0, 70), mixed("~", "A", "=", "-", most=3).filter(bool))
def test_a_token_that_is_altered_is_refused(place, added):
    token = seal(Invitation(1, 2.0))
    assert unseal(token[:place] + added + token[place:], Invitation) is None


@fuzzing
@given(
    mixed(
        *("\n", "\n", "::", " ", "TITLE:: ", "AUTHOR:: ", "DATE:: ", "END:: ", "ID:: ", "PAGES:: "),
        *("OTHER_ACCESS:: URL:", "LANGUAGE:: ", "REVISION:: ", "March", "31", "1994", ",", ";"),
        most=20,
    )
)
@example("DATE:: February 31, 1994")
def test_rfc_1807(text):
    content = f"BIB-VERSION:: CS-TR-v2.1\nTITLE:: A\n{text}".encode()
    try:
        items = list(open_records(io.BufferedReader(io.BytesIO(content)), Settings()).items)
    except UnreadableFile as error:
        items = [str(error)]
    assert items


@fuzzing
@given(
    mixed("\n", "\n\n", "0:01", "00:00:02,5", " --> ", "->", "<i>", "&amp;", "word", ":", most=16)
)
def test_captions_that_were_read_are_written_so_that_they_read_the_same(text):
    cues = read_cues(text)
    assert [each.text for each in read_cues(as_webvtt(cues))] == [each.text for each in cues]
