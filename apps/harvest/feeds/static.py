"""A static repository: one XML file with all the records. One that it no longer has is deleted."""

from pathlib import Path

from apps.harvest.addresses import is_remote
from apps.harvest.failures import Failure
from apps.harvest.feeds.events import Events, Feed, Finished, Found
from apps.harvest.feeds.folder import signature_of
from apps.harvest.fetching import Body
from apps.harvest.provider import reply_at
from apps.harvest.replies import Reply
from apps.metadata.xml_trees import line

NOT_MODIFIED = 304
CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class StaticFeed(Feed):
    def events(self) -> Events:
        address, known = self.source.address, self.source.signature
        if not is_remote(address):
            with reply_at(address) as reply:
                signature = signature_of(Path(address))
                yield from self._read(None if signature == known else reply, signature)
            return
        header, _, value = known.partition(": ")
        condition = {header: value} if known and not self.source.ignores_dates else {}
        with self.fetcher.get({}, _unless_unchanged, condition) as changed:
            yield from self._read(changed, _condition_for(changed) if changed else known)

    def _read(self, reply: Reply | None, signature: str) -> Events:
        if reply is None:
            yield Finished(signature=signature)
            return
        if not reply.is_static:
            raise Failure("The address no longer holds a static repository.")
        if self.source.set_titles:
            raise Failure("A static repository has no sets, so it cannot be limited to some.")
        prefix = self.source.prefix
        if prefix not in (offered := [line(e, ".") for e in reply.elements("metadataPrefix")]):
            raise Failure(f"The source has no format '{prefix}'. It offers: {', '.join(offered)}.")
        for envelope, item in reply.records(self.settings.xml_readers, prefix):
            yield Found(envelope, item)
        yield Finished(signature=signature, whole_since_run=self.run_id)


def _unless_unchanged(body: Body) -> Reply | None:
    return None if body.status == NOT_MODIFIED else Reply(body)


def _condition_for(reply: Reply) -> str:
    """The header that asks whether it has changed since."""
    headers = {each: reply.headers.get(each, "") for each in CONDITIONS}
    if headers["Last-Modified"] == reply.headers.get("Date"):  # it may change again in that second
        del headers["Last-Modified"]
    usable = (
        h for h, value in headers.items() if value.isascii() and value.isprintable() and value
    )
    return next((f"{CONDITIONS[each]}: {headers[each]}" for each in usable), "")
