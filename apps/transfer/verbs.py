from pathlib import Path

from django.conf import settings

from apps.olp.calls import Call
from apps.olp.replies import element, xml_response
from apps.olp.services import Callers, Reply
from apps.registry.actors import actor_for
from apps.repository.verbs.service import REPOSITORY
from apps.transfer.dienst import load_dienst_folders


@REPOSITORY.verb(
    "UpdateRepository",
    "Loads the Dienst repository that lies in the data folder's `dienst`, for an administrator.",
    callers=Callers.ACCOUNTS,
    changes=True,
)
def update_repository(call: Call) -> Reply:
    report = load_dienst_folders(actor_for(call.user), Path(settings.DIENST_FOLDER))
    counts = {"created": report.created, "unchanged": report.unchanged, "failed": report.failed}
    return xml_response(call.verb, [element("problem", str(p)) for p in report.problems], counts)
