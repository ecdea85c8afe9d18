"""Calls of the services that keep documents: Repository, MDS and LibMgt."""

from django.conf import settings

from apps.annotation.models import Mark
from apps.libmgt.models import Request
from apps.multimedia import models as multimedia
from apps.registry.models import Token
from apps.repository.models import Document, Rendition
from tests.conformance.calls import Valid
from tests.support.olp import DC


def titled(title):
    return lambda: [e for e in Document.objects.published() if e.current.record.title == title]


def withdrawn(name):
    return lambda: not Document.objects.published().filter(key=f"sample/{name}")


def waiting(**facts):
    return lambda: Request.objects.waiting().filter(**facts)


def more(model, than):
    return lambda: model.objects.count() > than


def shipped(pathname):
    return multimedia.Shipment.objects.filter(pathname=pathname)


def lay_out_dienst_folder():
    (folder := settings.DIENST_FOLDER / "sample/cs/TR-1").mkdir(parents=True, exist_ok=True)
    (folder / "TR-1.bib").write_text(
        "BIB-VERSION:: CS-TR-v2.1\nID:: sample//TR-1\nTITLE:: Loaded\nEND:: sample//TR-1\n"
    )


REBUILT = {"by": "root", "has": "200", "effect": Rendition.objects.exists}
LOSE_RENDITIONS = {"prepare": lambda: Rendition.objects.all().delete()}
REPOSITORY = {
    "ListAuthorities": Valid(has="authority[@name='sample' or name='sample']"),
    "ListSets": Valid(has="set[@name='birds']"),
    "ListBinders": Valid(has="binder[.='tar' or @name='tar']"),
    "ListEncodings": Valid(has="encoding[.='gzip' or @name='gzip']"),
    "ListMetaFormats": Valid(has="meta-format[@name='olms']"),
    "ListSubmissionFormats": Valid(has="*//@*[.='application/pdf'] | *[contains(., 'pdf')]"),
    "ListMDFTransformations": Valid(has="*//@*[.='olms']"),
    "ListContents": Valid(
        "?partitionspec=birds",
        "count(record)=1 and contains(record, 'sample/a') or *[@handle='sample/a']",
    ),
    "ListVersions": Valid("/sample/a", "version[@id=1]/date"),
    "Terms": Valid("/sample/a", "/Terms"),
    "Structure": Valid("/sample/a", "document[@handle='sample/a']//view[@name='body']"),
    "Manifestations": Valid("/sample/a", "*//@*[.='text/plain']"),
    "Disseminate": Valid("/sample/a/body/txt", "Reeds"),
    "Submit": Valid("?authority=sample", "handle", titled("Sent"), "root", package="Sent"),
    "NewVersion": Valid("/sample/a", "version/@id=2", titled("Second"), "root", package="Second"),
    "Withdraw": Valid("/sample/a?reason=Wrong", "handle='sample/a'", withdrawn("a"), "root"),
    "Annotate": Valid(
        "/sample/b/set/far/x", "/Annotate", lambda: Mark.objects.filter(handle="far/x"), "root"
    ),
    "BuildMetadataFormats": Valid("?handle=sample/a", **REBUILT, **LOSE_RENDITIONS),
    "LoadHandlesDbs": Valid("?authorities=sample", **REBUILT, **LOSE_RENDITIONS),
    "UpdateRepository": Valid(
        "", "@created=1", titled("Loaded"), "root", prepare=lay_out_dienst_folder
    ),
}

BEGUN = {"has": "sessionid", "effect": more(multimedia.Session, 1), "by": "root"}
MDS = {
    "UserLoginForm": Valid(**BEGUN, is_anyones=True),
    "ApproverLoginForm": Valid(**BEGUN),
    "AdminLoginForm": Valid(**BEGUN),
    "EndSession": Valid("/{mds}", "@status='OK'", lambda: not multimedia.Session.objects.all()),
    "RequestUpload": Valid("/{mds}/x.mp4", "userid and documentid", lambda: shipped("x.mp4")),
    "DiscardUpload": Valid(
        "/{mds}/{uploaded_by}", "@status='OK'", lambda: not shipped("uploaded.mp4")
    ),
    "ProcessUpload": Valid(
        "/{mds}/{uploaded_by}",
        "referencename='uploaded.mp4'",
        waiting(title="Filmed"),
        xml=DC.format("Filmed"),
    ),
    "GetDocumentInfo": Valid("/{mds}/{talk}", "variant[@name='low'][@status='OK']"),
    "WithdrawDocument": Valid("/{mds}/{talk}", "@status='OK'", withdrawn("talk")),
    "ApproveDocument": Valid("/{mds}/{processed}", "handle", titled("Processed")),
    "GetUserRole": Valid("/{mds}", "@role='Administrator'"),
    "GetListOfDocuments": Valid("/{mds}", "*[@documentid='{processed}'][@status='pending']"),
}

ADMIN_LOGIN = Valid("", "session-id", Token.objects.exists, "root")
DESK = Valid("", "Desk", by="root")
LIBMGT = {
    "ListAuthorities": Valid(has="authority[@name='sample']"),
    "AdminLoginForm": DESK,
    "IncomingSubmitForm": Valid("", "Waiting", by="root"),
    "IncomingWithdrawForm": Valid("", "Retired", by="root"),
    "RejectForm": Valid("/sample/{waiting}/1/ana", "Message to the author", by="root"),
    "ShowBibRecord": Valid("/sample/a?type=repository", "Permanent link", by="ana"),
    "ShowStructureRecord": Valid("/sample/{waiting}?modality=edit", "Structure of", by="root"),
    "UserSubmitForm": Valid("", "Deposit a document", by="ana"),
    "UserEditForm": Valid("/1", "Herons and storks", by="ana"),
    "UserWithdrawForm": Valid("/1", "Herons and storks", by="ana"),
    "AdminLogin": ADMIN_LOGIN,
    "ApproveSubmit": Valid("/submit/{waiting}/birds/sample", "handle", titled("Waiting"), "root"),
    "ApproveWithdraw": Valid("/old/sample/1", "handle='sample/old'", withdrawn("old"), "root"),
    "Reject": Valid(
        "/keep/ana?title=Waiting&reason=No",
        "title='Waiting'",
        lambda: Request.objects.filter(state="rejected"),
        "root",
    ),
    "UserWithdraw": Valid(
        "/withdraw/sample/a", "handle='sample/a'", waiting(document__key="sample/a"), "ana"
    ),
    "UserSubmit": Valid(
        "?authority=sample", "doc-id", waiting(title="Sent"), "ana", package="Sent"
    ),
    "UserSubmitNewVersion": Valid(
        "?handle=sample/a", "doc-id", waiting(title="Second"), "ana", package="Second"
    ),
}
