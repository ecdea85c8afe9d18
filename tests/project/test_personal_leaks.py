"""Every door, tried for annotations, reviews and reading histories that are not the visitor's."""

import re

import pytest

from apps.annotation import actions as annotations
from apps.annotation.models import Annotation, Session
from apps.annotation.notes import Pointer
from apps.community import actions as community
from apps.community.models import Rating, Visit
from apps.metadata.record import Name
from apps.odl.components.annotation_formats import FORMATS as ANNOTATION_FORMATS
from apps.odl.components.review.reports import FORMATS as REVIEW_FORMATS
from apps.registry.features import Feature
from apps.repository.access import CLOSED, Access
from apps.review import actions as review
from apps.review.models import Event, HeldFile
from tests.review.test_blindness import signed_pdf
from tests.support.community import (
    acting,
    appoint,
    group,
    note,
    read,
    recommend,
    send_paper,
    send_review,
    switch_off,
    venue,
)
from tests.support.shelves import publish, user, work
from tests.support.tours import Tour

ANNOTATED = {b"privatesecret", b"groupsecret"}
HISTORY = {b"reader/sample/open"}  # as ODL names a visit or a rating
AUTHOR, REVIEWER, PAPER = {b"authorsecret"}, {b"reviewersecret", b"editorsecret"}, {b"papersecret"}
OWN_DOORS = "annotation|review|reading|documents|deposits|ODL|HAS"


class Scene(Tour):
    secrets = ANNOTATED | HISTORY | AUTHOR | REVIEWER | PAPER
    only = ""

    def __init__(self):
        self.reader, document = user("reader"), publish(name="open")
        club = Access.for_groups([group("club", self.reader).pk])
        public = note(self.reader, document)
        notes = [
            public,
            note(self.reader, public, "lure privatesecret", audience=CLOSED),
            note(
                self.reader,
                document,
                "lure groupsecret",
                audience=club,
                links=(Pointer("rates", public.handle),),
            ),
        ]
        annotations.report(acting(self.reader), public, "Untrue")
        read(self.reader, document)
        community.rate(acting(self.reader), document, 5)
        work()
        recommend()

        self.top, self.editor = venue(), user("editor")
        self.author, self.reviewer = user("authorsecret"), user("reviewersecret")
        appoint(self.editor, self.top, "Managing Editor")
        files, creators = (
            {"authorsecret.pdf": signed_pdf("authorsecret")},
            (Name("authorsecret", "A"),),
        )
        paper = send_paper(self.author, self.top, "papersecret", files, creators)
        appoint(self.reviewer, paper, "Reviewer", by=self.editor)
        send_review(
            self.reviewer,
            paper,
            files={"reviewersecret.pdf": signed_pdf("reviewersecret")},
            confidential="editorsecret",
        )
        review.add_note(acting(self.author), paper, "From authorsecret")
        review.add_note(acting(self.reviewer), paper, "From reviewersecret")
        review.decide(acting(self.editor), paper, "resubmit", "Dear authorsecret")
        self.paper, handles = paper, [each.handle for each in notes]
        self.values = {
            "authority": ["sample"],
            "name": ["open", *(each.name for each in notes)],
            "pk": sorted({paper.pk, self.top.pk}),
            "object_id": sorted(
                {self.top.venue_id, public.reports.get().pk, self.top.venue.roles.last().pk}
            ),
            "number": list(HeldFile.objects.values_list("pk", flat=True)),
            "handle": ["sample/open"],
            "document_handle": ["sample/open"],
            "annotation_handle": handles,
            "login": ["reader"],
        }

    def addresses(self):
        found = super().addresses()
        found |= {
            f"/annotations/?{each}"
            for each in ("q=lure", "export=1", "on=sample/open", "show=group:club")
        }
        displays = {url for url in found if "DisplayAnnotations" in url}
        found |= {f"{url}?document-handle=sample/open&option=all&format=long" for url in displays}
        places = [f"review/paper-{self.paper.pk}", f"review/section-{self.top.pk}", "reader"]
        places += [f"review/event-{pk}" for pk in Event.objects.values_list("pk", flat=True)]
        asked = {
            "Annotate": (
                [each.prefix for each in ANNOTATION_FORMATS],
                ["sample/open", *self.values["annotation_handle"]],
            ),
            "Review": ([each.prefix for each in REVIEW_FORMATS], places),
            "Rate": (["odl_rating", "oai_rating_average"], ["reader/sample/open", "sample/open"]),
        }
        for name, (prefixes, identifiers) in asked.items():
            for prefix in prefixes:
                start = f"/ODL/{name}?metadataPrefix={prefix}&verb="
                found |= {f"{start}GetRecord&identifier={each}" for each in identifiers}
                found |= {
                    f"{start}ListRecords",
                    *(f"{start}ListRecords&set=1/9/{e}" for e in identifiers[:3]),
                }
        return {each for each in found if re.search(self.only, each)}

    def shown_in(self, response):
        """Less what the reply repeats of the request."""
        return re.sub(rb"<request .*?>|<error .*", b"", super().shown_in(response))

    def seen_by(self, client, who):
        if who:
            self.values["sessionid"] = [Session(user=who).begin(acting(who))]
        return self.tour(client, who, methods=())

    @staticmethod
    def state():
        states = Annotation.objects.order_by("pk").values_list("state", "revision")
        return list(states), Event.objects.count(), Rating.objects.count(), Visit.objects.count()


@pytest.fixture
def scene(db):
    return Scene()


@pytest.mark.parametrize("role", ["stranger", "librarian"])
def test_no_door_shows_or_changes_them_for_an_outsider(client, scene, role):
    who = None if role == "stranger" else user("visitor", role)
    assert scene.seen_by(client, who) == ({}, [])


@pytest.mark.parametrize(
    ("who", "allowed"),
    [
        ("reader", ANNOTATED | HISTORY),
        ("author", PAPER | AUTHOR),
        ("reviewer", PAPER | REVIEWER),
        ("editor", PAPER | AUTHOR | REVIEWER),
    ],
)
def test_each_who_has_a_part_sees_exactly_their_share(client, scene, who, allowed):
    scene.only = OWN_DOORS
    seen, _changed = scene.seen_by(client, getattr(scene, who))
    assert set(seen) == allowed, seen


def test_an_administrator_who_is_the_author_learns_no_review_and_no_private_note(client, scene):
    scene.author.is_superuser = scene.author.is_staff = True
    scene.author.save()
    scene.only = OWN_DOORS
    seen, _changed = scene.seen_by(client, scene.author)
    assert set(seen) == PAPER | AUTHOR | HISTORY, seen


TRACES = {
    Feature.ANNOTATIONS: (b"nnotat", b"of abuse"),
    Feature.RATINGS: (b"/ratings/", b"of 5", b"/account/reading", b"ecommend"),
    Feature.REVIEW: (b"/review/", b"eer review", b"Sample Letters"),
}


@pytest.mark.parametrize("feature", Feature)
def test_a_feature_that_is_switched_off_leaves_no_trace(client, scene, feature, admin_user):
    pages = [
        "/",
        "/search?q=sample",
        "/documents/sample/open/",
        "/account/",
        "/admin/",
        "/robots.txt",
        "/ODL/x",
    ]
    pages += [
        f"/OLP/{each}"
        for each in (
            "Repository/1.0/ListVerbs",
            "Repository/1.0/Structure/sample/open",
            "Meta/1.0/ListServices",
        )
    ]
    own = {
        Feature.ANNOTATIONS: [
            "/annotations/",
            "/admin/annotation/report/",
            "/ODL/Annotate?verb=Identify",
            "/OLP/HAS/1.0/Identify",
        ],
        Feature.RATINGS: [
            "/account/reading/",
            "/ODL/Rate?verb=Identify",
            "/ODL/Recommend?verb=Identify",
        ],
        Feature.REVIEW: [
            "/review/",
            scene.paper.get_absolute_url(),
            "/admin/review/venue/",
            "/ODL/Review?verb=Identify",
        ],
    }[feature]

    def traces():
        return {
            (url, each)
            for url in pages
            for each in TRACES[feature]
            if each in client.get(url).content
        }

    client.force_login(admin_user)
    assert traces()
    assert {client.get(each).status_code for each in own} == {200}
    community.keep_noticed_visits()
    community.clear_history(acting(admin_user), admin_user)
    switch_off(feature)
    assert traces() == set()
    assert {client.get(each).status_code for each in own} <= {403, 404, 501}
    community.keep_noticed_visits()
    assert Visit.objects.filter(user=admin_user).exists() == (feature != Feature.RATINGS)
