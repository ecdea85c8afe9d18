import io

import pikepdf
import pytest
from PIL import Image

from apps.core.errors import Invalid
from apps.metadata.record import Name
from apps.repository.files import store
from apps.review import actions
from apps.review.actions.submitting import Revealing
from apps.review.sight import Sight
from apps.review.standing import Standings
from tests.review.conftest import Journal
from tests.support.community import acting, appoint, send_paper, send_review
from tests.support.samples import pdf_with
from tests.support.shared import shared_file
from tests.support.shelves import user


def signed_pdf(name, **options):
    """With the name in every place, but on its page, where a program is known to put one."""
    pdf, photo, exif = pikepdf.open(io.BytesIO(pdf_with("Herons wade"))), io.BytesIO(), Image.Exif()
    exif[315] = name
    Image.new("RGB", (8, 8), "red").save(photo, "JPEG", exif=exif, comment=name)
    with pdf.open_metadata() as properties:
        properties["dc:creator"] = [name]
    pdf.docinfo["/Author"] = name
    pdf.attachments[f"{name}.tex"] = pikepdf.AttachedFileSpec(pdf, name.encode())
    page, of = pdf.pages[0], pikepdf.Dictionary
    facts = {"Width": 8, "Height": 8, "BitsPerComponent": 8, "ColorSpace": pikepdf.Name.DeviceRGB}
    picture = pdf.make_stream(
        photo.getvalue(), Subtype=pikepdf.Name.Image, Filter=pikepdf.Name.DCTDecode, **facts
    )
    picture["/PTEX.FileName"] = f"/home/{name}/figure.pdf"
    page.Resources.XObject = of(Im1=picture)
    page.PieceInfo = of(Editor=of(Private=name))
    page.Annots = [
        of(Subtype=pikepdf.Name.Text, Rect=[0, 0, 9, 9], T=name, Contents="See line 3"),
        of(
            Subtype=pikepdf.Name.Link,
            Rect=[0, 0, 9, 9],
            A=of(S=pikepdf.Name.URI, URI=f"mailto:{name}@example.org"),
        ),
    ]
    pdf.Root.StructTreeRoot = of(K=of(Alt=f"C:\\Users\\{name}\\a.png"))
    pdf.save(saved := io.BytesIO(), **options)
    return saved.getvalue()


def opened(upload):
    with store.open_file(upload.sha256) as file:
        return pikepdf.open(io.BytesIO(file.read()))


def laid_bare(upload):
    (pdf := opened(upload)).save(plain := io.BytesIO(), qdf=True)
    packed = (
        each for each in pdf.objects if isinstance(each, pikepdf.Stream) and "/Width" not in each
    )
    return b"".join(
        [upload.filename.encode(), plain.getvalue(), *(each.read_bytes() for each in packed)]
    )


def sight_of(who, paper):
    return Sight(Standings(acting(who)), paper)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"object_stream_mode": pikepdf.ObjectStreamMode.generate},
        {"encryption": pikepdf.Encryption(owner="x")},
    ],
)
def test_a_reviewers_copy_has_the_pages_but_no_name_in_its_file(journal, options):
    paper = send_paper(
        journal.author, journal.issue, files={"quill.pdf": signed_pdf("quill", **options)}
    )
    appoint(journal.reviewer, paper, "Reviewer")
    original, copy = (
        sight_of(who, paper).rounds[0].files[0].upload for who in (journal.guest, journal.reviewer)
    )
    assert laid_bare(original).count(b"quill") > 8
    assert b"quill" not in laid_bare(copy)
    assert copy.filename == f"paper-{paper.pk}-round-1-1.pdf"
    assert b"Herons wade" in laid_bare(copy)
    pdf = opened(copy)
    assert (
        pikepdf.PdfImage(pdf.pages[0].Resources.XObject.Im1).as_pil_image().getpixel((0, 0))[0]
        > 250
    )


def test_real_papers_keep_their_pages_and_lose_their_properties(journal):
    files = {each.name: each.read_bytes() for each in sorted(shared_file("pdf").glob("*.pdf"))[:3]}
    paper = send_paper(journal.author, journal.issue, files=files)
    appoint(journal.reviewer, paper, "Reviewer")
    for (_, copy), content in zip(
        sight_of(journal.reviewer, paper).rounds[0].files, files.values(), strict=True
    ):
        before, after = pikepdf.open(io.BytesIO(content)), opened(copy)
        assert len(before.pages) == len(after.pages)
        assert "/Info" not in after.trailer


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.docx", b"PK", "cannot remove"),
        ("a.pdf", b"%PDF-1.4 and no more", "It is damaged"),
        ("a.pdf", signed_pdf("x", encryption=pikepdf.Encryption("y", "x")), "needs a password"),
    ],
    ids=["word", "damaged", "locked"],
)
def test_a_file_that_cannot_be_made_anonymous_is_refused(journal, name, content, cause):
    with pytest.raises(Invalid, match=cause):
        send_paper(journal.author, journal.issue, files={name: content})


def test_an_author_is_warned_of_a_name_on_the_pages(journal):
    options = {
        "files": {"a.pdf": pdf_with("Herons, by Bo LIND")},
        "creators": (Name("Lind", "Bo"),),
    }
    with pytest.raises(Revealing, match=r"'a\.pdf' names Bo Lind"):
        send_paper(journal.author, journal.issue, **options)
    assert (
        send_paper(journal.author, journal.issue, despite_names=True, **options).status
        == "underreview"
    )


def test_an_author_is_warned_of_a_name_in_a_bookmark(journal):
    pdf = pikepdf.open(io.BytesIO(pdf_with("Anonymous")))
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Herons, by Ana Quill", 0))
    pdf.save(saved := io.BytesIO())
    with pytest.raises(Revealing, match="names Ana Quill"):
        send_paper(journal.author, journal.issue, files={"a.pdf": saved.getvalue()})


def test_reviews_reach_the_author_and_other_reviewers_unsigned_and_only_with_the_decision(journal):
    second, paper = user("kim"), journal.paper
    appoint(second, paper, "Reviewer")
    send_review(journal.reviewer, paper, confidential="Weak", files={"rex.pdf": signed_pdf("rex")})
    send_review(second, paper)
    assert [
        len(sight_of(who, paper).rounds[0].reviews)
        for who in (journal.author, second, journal.guest)
    ] == [0, 1, 2]
    journal.decide("resubmit", "Dear Ana")
    for who in (journal.author, second):
        seen = sight_of(who, paper).rounds[0]
        first = seen.reviews[0]
        assert (first.reviewer, first.assignment, first.confidential, first.comments) == (
            "Reviewer 1",
            None,
            "",
            "Sound work.",
        )
        assert b"rex" not in laid_bare(first.files[0].upload)
        assert b"See line 3" in laid_bare(first.files[0].upload)
        assert seen.letter == ("Dear Ana" if who == journal.author else "")


def test_in_a_single_blind_venue_a_reviewer_knows_the_author_and_a_change_spares_old_papers(db):
    journal = Journal(is_double_blind=False)
    journal.top.venue.is_double_blind = True
    actions.save_venue(acting(user("root", is_superuser=True)), journal.top.venue)
    seen = sight_of(journal.reviewer, journal.paper)
    assert (seen.submitter, seen.rounds[0].files[0].upload.filename) == (
        journal.author,
        "paper.pdf",
    )
    assert sight_of(journal.author, journal.paper).assignments == []
