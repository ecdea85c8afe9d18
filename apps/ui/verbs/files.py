"""Verbs that show or download one of this library's files, named by its address."""

import re
from dataclasses import dataclass
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from django.http import HttpResponseRedirect

from apps.core.errors import Invalid
from apps.metadata.times import Interval
from apps.olp import arguments
from apps.olp.arguments import Argument
from apps.olp.calls import Call
from apps.olp.pages import RETURNS
from apps.olp.services import Callers, Reply
from apps.repository.handles import page_path
from apps.ui.verbs.service import UI
from apps.web.links import SearchLinks

_OWN_PATH = re.compile(r"/(?:documents|play)/([\w.-]+/[\w.-]+)(?:/|$)([^/]*)", re.ASCII)


def _clock(given: str) -> str:
    if match := re.fullmatch(r"([0-9]{2,3}):?([0-5][0-9]):?([0-5][0-9])", given):
        return ":".join(match.groups())
    raise ValueError("a time written as hhmmss")


MM_LINK = Argument("MMLink", arguments.text, "The address of a recording here, or of its page.")
DOC_LINK = Argument("DocLink", arguments.text, "The address of a file here.", ("MMLink",))
START = Argument("Start", _clock, "Where the interval begins, as `hhmmss`.")
END = Argument("End", _clock, "Where it ends.")


@dataclass(frozen=True)
class _Link:
    handle: str
    filename: str
    query: dict[str, str]

    def address(self, path: str, *more: tuple[str, str]) -> str:
        pairs = [("version", self.query.get("version", "")), *more]
        return SearchLinks(path, [pair for pair in pairs if pair[1]]).page(1)

    def file(self, *more: tuple[str, str]) -> str:
        if not self.filename:
            raise Invalid("That is a document's page. Give the address of one of its files.")
        return self.address(page_path(self.handle) + quote(self.filename, safe=""), *more)


def _link_in(call: Call, argument: Argument[str]) -> _Link:
    if (given := call.get(argument)) is None:
        raise Invalid(f"{call.verb.name} needs {argument.name}.")
    path, _, query = given.removeprefix(call.site).partition("#")[0].partition("?")
    if not (match := _OWN_PATH.fullmatch(path)) or ".." in (
        *match[1].split("/"),
        unquote(match[2]),
    ):
        here = urlsplit(call.site).netloc
        raise Invalid(
            f"{argument.name} must be the address of a file at {here}, under /documents/."
        )
    # The report's examples put a `?` before each further argument.
    return _Link(match[1], unquote(match[2]), dict(parse_qsl(query.replace("?", "&"))))


def _moments(call: Call, link: _Link) -> list[tuple[str, str]]:
    ends = [
        call.get(each) or (each.read(link.query[each.name]) if each.name in link.query else "")
        for each in (START, END)
    ]
    try:
        interval = Interval.between(*ends).fragment if any(ends) else ""
    except ValueError as error:
        raise Invalid(f"Start and End must be {error}.") from None
    return [("in", link.filename), ("t", interval)]


@UI.verb(
    "displayMMDocument",
    "Leads to the player, at that interval.",
    callers=Callers.ANYONE,
    versions=("1.1", "1.0"),
    optional=[MM_LINK, START, END],
    returns=RETURNS,
)
def display_mm_document(call: Call) -> Reply:
    link = _link_in(call, MM_LINK)
    page = link.address(page_path(link.handle), *_moments(call, link))
    return HttpResponseRedirect(f"{page}#player")


@UI.verb(
    "downloadMMDocument",
    "Leads to the recording as a download, or to that interval cut from it.",
    callers=Callers.ANYONE,
    optional=[MM_LINK, START, END],
    returns="a redirect to the file",
)
def download_mm_document(call: Call) -> Reply:
    moments = _moments(call, link := _link_in(call, MM_LINK))
    if dict(moments)["t"]:
        return HttpResponseRedirect(link.address(f"/clips/{link.handle}", *moments))
    return HttpResponseRedirect(link.file(("download", "1")))


@UI.verb(
    "displayTextDocument",
    "Leads to the file, for the browser to show.",
    callers=Callers.ANYONE,
    versions=("1.1", "1.0"),
    optional=[DOC_LINK],
    returns="a redirect to the file",
)
def display_text_document(call: Call) -> Reply:
    link = _link_in(call, DOC_LINK)
    return HttpResponseRedirect(
        link.file() if link.filename else link.address(page_path(link.handle))
    )


@UI.verb(
    "downloadTextDocument",
    "Leads to the file, for the browser to save.",
    callers=Callers.ANYONE,
    versions=("1.1", "1.0"),
    optional=[DOC_LINK],
    returns="a redirect to the file",
)
def download_text_document(call: Call) -> Reply:
    return HttpResponseRedirect(_link_in(call, DOC_LINK).file(("download", "1")))
