import json
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from apps.metadata.fields import Field
from apps.metadata.formats.spreadsheets.headings import Column
from apps.registry.actions import DEFAULT_AUTHORITY
from apps.registry.actors import Actor
from apps.registry.models import Authority
from apps.repository.files.naming import unused_filename
from apps.repository.forms.lines import LineField
from apps.transfer.models import Run

ENCODINGS = {
    "": _("Recognise it"),
    "cp1252": _("Western (Windows-1252)"),
    "mac_roman": _("Western (old Macintosh)"),
    "cp850": _("Western (DOS)"),
    "cp1250": _("Central European (Windows-1250)"),
    "iso8859-2": _("Central European (ISO 8859-2)"),
    "cp1257": _("Baltic (Windows-1257)"),
    "cp1254": _("Turkish (Windows-1254)"),
    "cp1251": _("Cyrillic (Windows-1251)"),
    "koi8_r": _("Cyrillic (KOI8-R)"),
    "cp1253": _("Greek (Windows-1253)"),
    "cp1255": _("Hebrew (Windows-1255)"),
    "cp1256": _("Arabic (Windows-1256)"),
    "cp874": _("Thai (Windows-874)"),
    "gb18030": _("Chinese, simplified (GB)"),
    "cp950": _("Chinese, traditional (Big5)"),
    "cp932": _("Japanese (Shift JIS)"),
    "cp949": _("Korean"),
}


@contextmanager
def as_one_file(
    files: Sequence["UploadedFile[bytes]"], paths: str
) -> Iterator[tuple[str, IO[bytes], int]]:
    """Its name, content and size. `paths` is the page's list of where a folder's files lay."""
    try:
        names = [str(each) for each in json.loads(paths)]
    except (ValueError, TypeError):
        names = []
    if len(names) != len(files):
        names = [each.name or "" for each in files]
    if len(files) == 1:
        yield names[0], files[0], files[0].size or 0
        return
    with tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as packed:
        with zipfile.ZipFile(packed, "w") as archive:
            for name, file in zip(names, files, strict=True):
                with archive.open(
                    unused_filename(name, archive.NameToInfo), "w", force_zip64=True
                ) as member:
                    shutil.copyfileobj(file, member)
        folder = names[0].partition("/")[0] if "/" in names[0] else ""
        yield folder or str(_("%d files") % len(files)), packed, packed.tell()


class OptionsForm(forms.Form):
    authority = forms.ModelChoiceField(
        Authority.objects.none(), label=_("Publish under"), empty_label=None
    )
    set = LineField(
        label=_("Add to the set"),
        required=False,
        max_length=200,
        help_text=_("Choose one, or type the title of a new one."),
        widget=forms.TextInput(attrs={"list": "sets", "autocomplete": "off"}),
    )
    update = forms.BooleanField(
        label=_("Update records that were imported before, if they differ"), required=False
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        choices=ENCODINGS.items(),
        required=False,
        help_text=_("Choose one only if letters in the preview are wrong."),
    )

    def __init__(self, data: Any, actor: Actor, run: Run) -> None:
        managed = (
            Authority.objects.all()
            if actor.is_administrator
            else Authority.objects.filter(pk__in=actor.librarian_of)
        )
        managed = managed.filter(is_harvested=False)
        usual = managed.filter(name=DEFAULT_AUTHORITY).first() or managed.first()
        super().__init__(data, initial={"authority": usual, "encoding": run.encoding})
        self.fields["authority"].queryset = managed  # type: ignore[attr-defined]


class ColumnsForm(forms.Form):
    """A field for each column, named by its place."""

    def __init__(self, data: Any, columns: Mapping[str, tuple[Column, str]]) -> None:
        names = [f"column{place}" for place in range(len(columns))]
        super().__init__(data if data and all(name in data for name in names) else None)
        choices = [("", _("Not used")), *((each.value, _(each.label)) for each in Field)]
        for name, (column, example) in zip(names, columns.values(), strict=True):
            self.fields[name] = forms.ChoiceField(
                label=column.heading,
                help_text=example,
                choices=choices,
                required=False,
                initial=column.field or "",
            )

    def chosen(self) -> dict[str, str]:
        """Only where it differs from what is known."""
        changed = self.changed_data if self.is_valid() else []
        return {str(self.fields[name].label): self.cleaned_data[name] for name in changed}
