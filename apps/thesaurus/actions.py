import hashlib
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import msgspec
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from msgspec import structs

from apps.core.errors import Conflict, Invalid, NotAllowed
from apps.core.locks import Lock, lock_until_commit
from apps.metadata.text import clean_line
from apps.registry.actors import Actor
from apps.registry.models import User
from apps.thesaurus.editing import Editor
from apps.thesaurus.models import DRAFT, Edition, Thesaurus
from apps.thesaurus.queries import edition_of, has_unreleased_changes
from apps.thesaurus.schemes import Scheme, Stamp
from apps.thesaurus.skos.reading import Reading, read_skos

NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")


def must_edit(actor: Actor, thesaurus: Thesaurus) -> None:
    if not Thesaurus.objects.edited_by(actor).filter(pk=thesaurus.pk).exists():
        raise NotAllowed(_("Only an editor of “%s” may change it.") % thesaurus)


@transaction.atomic
def create(actor: Actor, name: str, title: str, languages: Collection[str] = ()) -> Thesaurus:
    """It is empty, and whoever makes it is its editor."""
    if not actor.is_librarian:
        raise NotAllowed(_("Only a librarian may add a thesaurus."))
    if not NAME.fullmatch(name):
        raise Invalid(_("A short name has up to 60 letters, digits, _ and -, and no spaces."))
    lock_until_commit(Lock.THESAURI)
    if Thesaurus.objects.filter(name__iexact=name).exists():
        raise Invalid(_("There is already a thesaurus '%s'.") % name)
    made = Thesaurus.objects.create(name=name, title=clean_line(title)[:300] or name)
    made.editors.set([actor.user_id] if actor.user_id else [])
    address = settings.SITE_URL + made.get_absolute_url()
    _store(actor, made, DRAFT, Scheme(address, address, dict.fromkeys(languages, made.title)))
    return made


@contextmanager
def editing(actor: Actor, thesaurus: Thesaurus, language: str = "") -> Iterator[Editor]:
    """All that is done to the draft within it is kept, or nothing."""
    with _locked(actor, thesaurus):
        user = User.objects.filter(pk=actor.user_id or 0).first()
        stamp = Stamp(timezone.now().replace(microsecond=0), user.username if user else "")
        editor = Editor(edition_of(thesaurus), stamp, language or get_language() or "en")
        yield editor
        _store(actor, thesaurus, DRAFT, editor.scheme)


def load(actor: Actor, thesaurus: Thesaurus, content: bytes) -> Reading:
    """In place of the draft. A concept that it had keeps its address and its former names."""
    with _locked(actor, thesaurus):
        reading = read_skos(content, edition_of(thesaurus), settings.SEARCH_LANGUAGE)
        _store(actor, thesaurus, DRAFT, reading.scheme)
        if thesaurus.title == thesaurus.name and reading.title:
            thesaurus.title = reading.title[:300]
            thesaurus.save()
    return reading


def release(actor: Actor, thesaurus: Thesaurus) -> bool:
    """Readers see the draft from now on. Returns whether it differed from what they saw."""
    with _locked(actor, thesaurus):
        if not (scheme := edition_of(thesaurus)).concepts:
            raise Invalid(_("“%s” has no terms to release.") % thesaurus)
        if not has_unreleased_changes(thesaurus):
            return False
        thesaurus.release += 1
        thesaurus.save()
        _store(actor, thesaurus, thesaurus.release, scheme)
    return True


def go_back(actor: Actor, thesaurus: Thesaurus, number: int) -> None:
    """The draft becomes as that release was."""
    with _locked(actor, thesaurus):
        earlier, draft = edition_of(thesaurus, number), edition_of(thesaurus)
        if number != thesaurus.release:  # a later release's numbers are in readers' bookmarks
            earlier = structs.replace(earlier, last_number=draft.last_number)
        _store(actor, thesaurus, DRAFT, earlier)


def describe(
    actor: Actor,
    thesaurus: Thesaurus,
    title: str,
    languages: Collection[str],
    editors: Collection[User],
) -> None:
    """Its terms' languages stay, whatever is named."""
    with editing(actor, thesaurus) as editor:
        thesaurus.title = clean_line(title)[:300] or thesaurus.title
        thesaurus.save()
        thesaurus.editors.set(editors)
        if set(languages) != set(editor.scheme.languages):
            titles = {each: editor.scheme.titles.get(each, thesaurus.title) for each in languages}
            editor.scheme = structs.replace(editor.scheme, titles=titles)


def delete(actor: Actor, thesaurus: Thesaurus) -> None:
    """With its releases. Documents keep their subjects."""
    actor.must_administer()
    thesaurus.delete()


@contextmanager
def _locked(actor: Actor, thesaurus: Thesaurus) -> Iterator[None]:
    must_edit(actor, thesaurus)
    with transaction.atomic():
        try:
            thesaurus.refresh_from_db(
                from_queryset=Thesaurus.objects.select_for_update(no_key=True)
            )
        except Thesaurus.DoesNotExist as error:
            raise Conflict(_("“%s” was deleted.") % thesaurus) from error
        yield


def _store(actor: Actor, thesaurus: Thesaurus, number: int, scheme: Scheme) -> None:
    content = msgspec.json.encode(scheme)
    facts = {
        "content": content.decode(),
        "digest": hashlib.sha256(content).hexdigest(),
        "size": len(scheme.concepts),
        "at": timezone.now(),
        "user_id": actor.user_id,
    }
    if not Edition.objects.filter(thesaurus=thesaurus, number=number).update(**facts):
        Edition.objects.create(thesaurus=thesaurus, number=number, **facts)
