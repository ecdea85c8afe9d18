"""Parts that are cut from one PDF."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import PurePosixPath

from msgspec import structs

from apps.registry.actors import Actor
from apps.repository.actions.files import store_file
from apps.repository.drafts import DraftView, Upload, manifestation_of
from apps.repository.files.naming import PDF
from apps.repository.files.pdfs import UnreadablePdf, pages_of


def cut_pages(actor: Actor, source: Upload, first: int, last: int) -> Upload:
    """A file of its own, so that the part can have its own readers and its own text."""
    with pages_of(source, first, last) as part:
        return store_file(actor, part, f"{PurePosixPath(source.filename).stem}-{first}-{last}.pdf")


def cut_page_ranges(
    actor: Actor, views: Sequence[DraftView], made: list[Upload], source: Upload | None = None
) -> tuple[DraftView, ...]:
    """Give each part that has pages but no file those pages of the nearest PDF above it.

    A part of a PDF that cannot be read stays a bare range of pages. New files are added to `made`.
    """
    done = []
    for view in views:
        whole = source if view.transcoding else None
        own = [m.files[0] for m in view.manifestations if m.content_type == PDF and m.files]
        if whole and view.first_page and view.last_page and not view.manifestations:
            with suppress(UnreadablePdf):
                made.append(cut_pages(actor, whole, view.first_page, view.last_page))
                cut = (manifestation_of(made[-1]),)
                view = structs.replace(view, manifestations=cut, cut_from=whole.sha256)
        # Page numbers run through the whole work, so parts are cut from the topmost PDF.
        below = whole or (own[0] if own and view.transcoding else None)
        done.append(structs.replace(view, parts=cut_page_ranges(actor, view.parts, made, below)))
    return tuple(done)


def cut_again(
    actor: Actor, views: Sequence[DraftView], replacing: Mapping[str, Upload], made: list[Upload]
) -> tuple[DraftView, ...]:
    """Parts that were cut from a PDF which has been replaced get the same pages of the new one."""
    done = []
    for view in views:
        if (whole := replacing.get(view.cut_from)) and view.first_page and view.last_page:
            made.append(cut_pages(actor, whole, view.first_page, view.last_page))
            others = tuple(each for each in view.manifestations if each.content_type != PDF)
            cut = (manifestation_of(made[-1]), *others)
            view = structs.replace(view, manifestations=cut, cut_from=whole.sha256)
        done.append(structs.replace(view, parts=cut_again(actor, view.parts, replacing, made)))
    return tuple(done)
