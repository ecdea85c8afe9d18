"""Filling the deposit form from a record that was pasted into it."""

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Invalid
from apps.libmgt import actions
from apps.libmgt.lookup import looked_up
from apps.libmgt.models import Request
from apps.metadata.formats.single import read_entry
from apps.metadata.reading import UnreadableFile
from apps.metadata.record import Record
from apps.registry.actors import Actor
from apps.repository.forms.description import as_typed
from apps.repository.queries.formats import reading_settings


def fill_in(request: HttpRequest, actor: Actor, deposit: Request) -> None:
    """What the record has replaces what was typed. The rest stays, unless it was pasted too."""
    pasted = request.POST.get("pasted", "")
    try:
        entry = read_entry(looked_up(pasted) or pasted.encode(), reading_settings())
    except UnreadableFile as error:
        raise Invalid(_("The pasted record was not used. %s") % error) from error
    given = {name: value for name, value in structs.asdict(entry.record).items() if value}
    with actions.edit(actor, deposit):
        before, held = _pasted_before(deposit), deposit.draft.record
        own = {n: v for n, v in structs.asdict(held).items() if v != getattr(before, n)}
        record = Record(**own | given)
        deposit.draft = structs.replace(deposit.draft, record=record)
        deposit.source, deposit.source_type = entry.source.content, entry.source.content_type
        if deposit.typed:
            stale = {
                n: list[str]() for n, v in as_typed(before).items() if deposit.typed.get(n) == v
            }
            deposit.typed |= stale | as_typed(entry.record)
    unused = dict.fromkeys(each.name.partition(":")[2] for each in entry.record.extras)
    remarks = [_("The form was filled in from the record. Please check it."), *entry.warnings]
    if unused:
        remarks.append(_("These fields were not used: %s.") % ", ".join(unused))
    if entry.attachments:
        remarks.append(_("Files that it names are not fetched: attach them yourself."))
    messages.info(request, " ".join(remarks))


def _pasted_before(deposit: Request) -> Record:
    try:
        return read_entry(bytes(deposit.source or b""), reading_settings()).record
    except UnreadableFile:
        return Record()
