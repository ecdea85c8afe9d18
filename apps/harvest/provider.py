"""Asking an OAI-PMH provider, or reading a static repository, about itself."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import NamedTuple

from apps.harvest.addresses import is_remote
from apps.harvest.failures import Failure, OaiError
from apps.harvest.fetching import Fetcher
from apps.harvest.replies import Reply, reply_in
from apps.metadata.xml_trees import line

MOST_PAGES_OF_SETS = 100


class Identity(NamedTuple):
    name: str
    is_static: bool
    by_day: bool
    keeps_deletions: bool


class Provider:
    def __init__(self, fetcher: Fetcher) -> None:
        self._fetcher = fetcher

    def ask(self, arguments: Mapping[str, str]) -> AbstractContextManager[Reply]:
        """A static repository gives all of itself, whatever it is asked."""
        address = self._fetcher.address
        return self._fetcher.get(arguments, Reply) if is_remote(address) else reply_at(address)

    def identify(self) -> Identity:
        with self.ask({"verb": "Identify"}) as reply:
            reply.must_answer("Identify")
            # Field by field, so that a broken description does not hide the rest.
            name, granularity, deletions = (
                next((line(each, ".") for each in reply.elements(field)), "")
                for field in ("repositoryName", "granularity", "deletedRecord")
            )
            by_day = "hh" not in granularity.lower()
            return Identity(name, reply.is_static, by_day, deletions == "persistent")

    def prefixes(self) -> list[str]:
        with self.ask({"verb": "ListMetadataFormats"}) as reply:
            reply.must_answer("ListMetadataFormats")
            found = (line(each, "metadataPrefix") for each in reply.elements("metadataFormat"))
            return list(dict.fromkeys(filter(None, found)))

    def sets(self) -> Iterator[tuple[str, str]]:
        """Each spec with its name. A page is asked for only when it is needed."""
        arguments = {"verb": "ListSets"}
        for _ in range(MOST_PAGES_OF_SETS):
            try:
                with self.ask(arguments) as reply:
                    reply.must_answer("ListSets")
                    page = [(line(e, "setSpec"), line(e, "setName")) for e in reply.elements("set")]
                    token = reply.resumption()[0]
            except OaiError as error:
                if error.code in ("noSetHierarchy", "noRecordsMatch"):
                    return
                raise
            yield from ((spec, name or spec) for spec, name in page if spec)
            if token in ("", arguments.get("resumptionToken")):
                return
            arguments["resumptionToken"] = token

    def without_format(self, prefix: str) -> Failure:
        try:
            offered = f" It offers: {', '.join(self.prefixes())}."
        except Failure:
            offered = ""
        return Failure(f"The source has no format '{prefix}' (cannotDisseminateFormat).{offered}")


@contextmanager
def reply_at(path: str) -> Iterator[Reply]:
    if not Path(path).is_file():
        raise Failure(f"There is no folder or file {path}.")
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise Failure(f"{path} cannot be read: {error.strerror}.") from error
    with file:
        try:
            reply = reply_in(file)
        except Failure:
            reply = None
        if reply is None or not reply.is_static:
            raise Failure(
                f"{path} is not a whole static repository. Give its folder, or import it."
            )
        yield reply
