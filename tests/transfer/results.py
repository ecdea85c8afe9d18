"""What an import left behind."""

import io
import zipfile

from apps.repository.models import Document
from apps.repository.queries.structure import draft_views_of
from apps.transfer.attaching import filename_of


def counts(report):
    return {name: number for name, number in report.items() if number and name != "problems"}


def said(report):
    return " ".join(each["message"] for each in report["problems"])


def shelf():
    return dict(Document.objects.published().values_list("handle", "title"))


def files_of(title):
    """Each file's name and access."""
    views = draft_views_of(Document.objects.get(title=title).current)
    return {filename_of(view): view.access for view in views}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()
