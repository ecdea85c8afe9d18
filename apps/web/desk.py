"""The admin site, with its pages arranged by a librarian's jobs instead of by app."""

from typing import Any

from django.contrib.admin import AdminSite
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

# Each job's pages by model, with what one does there. They may be absent, for lack of a right.
JOBS = {
    _("Take in"): {
        "libmgt.request": _("Approve, return or reject what authors have sent."),
        "transfer.run": _("Load an export, edit in a spreadsheet, or undo either."),
        "harvest.source": _("Collect other archives, and keep them current."),
        "review.venue": _("Run peer review for a journal or a conference."),
    },
    _("Look after the catalogue"): {
        "repository.document": _("Correct, restrict or withdraw what is published."),
        "collection.collection": _("Gather documents by a condition."),
        "repository.set": _("The shelves that depositors choose from."),
        "thesaurus.thesaurus": _("Edit and release subject terms."),
    },
    _("Serve people"): {
        "registry.user": _("Accounts, and their rights."),
        "registry.group": _("Who may read what is restricted."),
        "annotation.report": _("Annotations that readers have complained of."),
        "registry.token": _("Keys that programs sign in with."),
    },
    _("Check that all is well"): {
        "preservation.check": _("Files that no longer match their checksums."),
        "repository.conversion": _("Thumbnails, page images and recognised text."),
        "multimedia.recording": _("Copies of video and audio for the player."),
        "doi.doi": _("What DataCite has been told."),
        "registry.letter": _("Mail that is still to be delivered."),
    },
    _("Set the library up"): {
        "registry.library": _("Its name, look and features."),
        "registry.authority": _("The bodies that publish here, and who deposits with each."),
        "repository.shape": _("The fields that each type of document asks for."),
        "repository.offeredlicence": _("The licences that depositors are offered."),
    },
    _("For specialists"): {
        "editor.schema": _("Catalogue in any XML Schema."),
        "repository.metadataformat": _("Further formats to read and serve."),
        "repository.mappingtable": _("How their elements become fields."),
        "review.role": _("Who may do what in peer review."),
        "review.reviewform": _("The questions that reviewers answer."),
        "meta.federation": _("Instances, regions and failover."),
    },
}


class Desk(AdminSite):
    site_title, index_title = _("Librarians’ desk"), _("Desk")

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request, app_label)
        if app_label:
            return apps
        pages = {page["model"]._meta.label_lower: page for app in apps for page in app["models"]}
        jobs: list[dict[str, Any]] = [
            {
                "name": job,
                "models": [pages.pop(k) | {"use": use} for k, use in uses.items() if k in pages],
            }
            for job, uses in JOBS.items()
        ]
        jobs[-1]["models"] += pages.values()  # of an app that the operator has added
        return [job for job in jobs if job["models"]]
