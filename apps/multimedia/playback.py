"""A version's recordings as one actor may play them, each with its captions, chapters and slides.

Playing is allowed where downloading is not, but only of copies: the original is the download.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import NamedTuple

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotFound
from apps.index.languages import guess_language, language_of
from apps.metadata.captions import SRT, VTT
from apps.metadata.languages import language_tag
from apps.metadata.record import Record
from apps.metadata.times import Interval
from apps.multimedia import smil
from apps.multimedia.facts import Facts
from apps.multimedia.models import Recording
from apps.multimedia.processing import HIGH, KEY_FRAME, LOW, POSTER
from apps.repository.drafts import Upload
from apps.repository.files.naming import SMIL, is_recording
from apps.repository.files.text import cues_in
from apps.repository.models import Version
from apps.repository.models.structure import PATH_SEPARATOR
from apps.repository.queries.structure import Part, flatten

SLIDE_TYPES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml", "text/plain")


class Held(NamedTuple):
    part: Part
    upload: Upload


class Captions(NamedTuple):
    upload: Upload
    language: str


class Segment(NamedTuple):
    interval: Interval
    title: str
    record: Record | None = None


class Slide(NamedTuple):
    interval: Interval  # in the recording's own time
    upload: Upload
    label: str


@dataclass
class Playable:
    part: Part
    original: Upload
    recording: Recording | None
    views: set[str]  # its own, and those of all that goes with it
    captions: list[Captions] = field(default_factory=list)
    chapters: list[Segment] = field(default_factory=list)
    slides: list[Slide] = field(default_factory=list)

    @property
    def facts(self) -> Facts:
        return self.recording.facts if self.recording else Facts()

    @property
    def is_video(self) -> bool:
        facts = self.facts
        return (
            bool(facts.video_codec)
            if facts.seconds
            else self.original.content_type.startswith("video/")
        )

    def made(self, name: str) -> tuple[Upload, ...]:
        return next((each.files for each in self.part.derived if each.name == name), ())

    @property
    def sources(self) -> dict[str, Upload]:
        """The best first."""
        copies = {name: files[0] for name in (HIGH, LOW) if (files := self.made(name))}
        has_failed = self.recording is not None and self.recording.state == Recording.State.FAILED
        return copies or (
            {"original": self.original} if self.part.downloadable and not has_failed else {}
        )

    def files(self) -> Iterator[Upload]:
        yield from (*self.sources.values(), *self.made(POSTER), *self.made(KEY_FRAME))
        yield from (each.upload for each in self.captions)
        yield from (each.upload for each in self.slides)


def playables(version: Version, parts: list[Part]) -> list[Playable]:
    """`parts` are from `structure_of`."""
    files = [
        Held(part, held.files[0])
        for part in flatten(parts)
        for held in part.deposited
        if held.files and not held.multiple
    ]
    # Of a view's several manifestations, the first stands for all.
    sounding = {e.part.view.pk: e for e in reversed(files) if is_recording(e.upload.content_type)}
    if version.withdrawn_at or not sounding:
        return []
    known = Recording.objects.in_bulk(
        [e.upload.sha256 for e in sounding.values()], field_name="file_id"
    )
    found = [
        Playable(
            part, upload, known.get(upload.sha256), {each.view.path for each in flatten([part])}
        )
        for part, upload in reversed(sounding.values())
    ]
    for each in files:
        if each.upload.content_type in (VTT, SRT) and (owner := _owner(each, found)):
            _add_timed_text(owner, each, version.record)
        elif each.upload.content_type == SMIL:
            with suppress(Invalid):  # its depositor and the librarians are told
                _add_slides(found, each, parts)
    for playable in found:
        inside = [Segment(Interval(e.start, e.end), e.title) for e in playable.facts.chapters]
        playable.chapters = segments_of(playable.part) or playable.chapters or inside
    return found


def segments_of(part: Part) -> list[Segment]:
    return sorted(
        (
            Segment(
                Interval(each.view.starts_at, each.view.ends_at),
                each.view.display,
                next(
                    (
                        inner.view.record
                        for inner in each.parts
                        if inner.readable and inner.view.record
                    ),
                    None,
                ),
            )
            for each in part.parts
            if each.readable and each.view.starts_at is not None
        ),
        key=lambda each: each.interval.start,
    )


def _owner(text: Held, recordings: list[Playable]) -> Playable | None:
    """The one in whose view it lies, else the one whose name begins its own, else the only one."""
    path, name = text.part.view.path + PATH_SEPARATOR, text.upload.filename.lower()
    above = [each for each in recordings if path.startswith(each.part.view.path + PATH_SEPARATOR)]
    named = [
        e for e in recordings if name.startswith(PurePosixPath(e.original.filename).stem.lower())
    ]
    named.sort(key=lambda each: len(each.original.filename))
    return next(reversed(above or named or (recordings if len(recordings) == 1 else [])), None)


def _add_timed_text(owner: Playable, text: Held, record: Record) -> None:
    owner.views.add(text.part.view.path)
    stem = PurePosixPath(text.upload.filename).stem
    if not (cues := cues_in(text.upload.sha256)):
        return
    if "chapters" in stem.lower():
        owner.chapters = [Segment(Interval(each.start, each.end), each.text) for each in cues]
        return
    ending = re.search(r"[._-]([A-Za-z]{2,3}(?:-(?:[A-Z]{2}|[A-Z][a-z]{3}))?)$", stem)
    named = (
        language_tag(ending[1])
        if ending and stem != PurePosixPath(owner.original.filename).stem
        else ""
    )
    language = (
        named or guess_language(" ".join(each.text for each in cues[:100])) or language_of(record)
    )
    owner.captions.append(Captions(text.upload, language))


def _add_slides(recordings: list[Playable], header: Held, parts: list[Part]) -> None:
    by_name = {each.original.filename: each for each in recordings}
    files = {
        u.filename: u for part in flatten(parts) for held in part.deposited for u in held.files
    }
    timeline = smil.timeline_of(
        header.upload, lambda name: by_name[name].facts.seconds if name in by_name else None
    )
    slides = [
        e for e in timeline if e.filename in files and files[e.filename].content_type in SLIDE_TYPES
    ]
    for played in (each for each in timeline if each.filename in by_name):
        owner, shift = by_name[played.filename], played.clip_begin - played.begin
        owner.views.add(header.part.view.path)
        for each in sorted(slides, key=lambda slide: slide.begin):
            if (played.end is None or each.begin < played.end) and (
                each.end is None or each.end > played.begin
            ):
                interval = Interval(
                    max(each.begin, played.begin) + shift,
                    None if each.end is None else each.end + shift,
                )
                owner.slides.append(Slide(interval, files[each.filename], each.label))


def file_to_play(recordings: list[Playable], filename: str) -> Upload:
    for upload in (each for playable in recordings for each in playable.files()):
        if upload.filename == filename:
            return upload
    raise NotFound(_("This document plays no such file, or none that is open to you."))
