"""Derived manifestations. They have no rows or readers of their own, so they follow their file."""

from collections import defaultdict
from collections.abc import Sequence

from apps.repository.drafts import DraftManifestation, Upload
from apps.repository.files.naming import suffix_for
from apps.repository.models import Conversion, ConvertedFile


class Derivations:
    """What has been made of one version's files, read in two queries."""

    def __init__(self, deposited: Sequence[DraftManifestation]) -> None:
        self._taken = {upload.filename for each in deposited for upload in each.files}
        sources = [each.files[0].sha256 for each in deposited if each.files and not each.multiple]
        self._conversions = defaultdict(list)
        self._results = defaultdict(list)
        for conversion in Conversion.objects.filter(source__in=sources).order_by("pk"):
            self._conversions[conversion.source_id].append(conversion)
        results = ConvertedFile.objects.filter(conversion__source__in=sources).order_by("ordinal")
        for conversion_id, sha256, size in results.values_list("conversion", "file", "file__size"):
            self._results[conversion_id].append((sha256, size))

    def of(
        self, deposited: Sequence[DraftManifestation]
    ) -> tuple[list[DraftManifestation], list[str]]:
        """For one view: those that are ready, and the names of those that are awaited."""
        ready, awaited, names = [], [], {each.name for each in deposited}
        for source in (each.files[0] for each in deposited if each.files and not each.multiple):
            for conversion in self._conversions[source.sha256]:
                if conversion.converter in names:
                    continue
                if files := self._files(source, conversion):
                    names.add(conversion.converter)
                    ready.append(
                        DraftManifestation(
                            conversion.converter,
                            conversion.content_type,
                            files=files,
                            multiple=conversion.multiple,
                        )
                    )
                elif conversion.state == Conversion.State.WAITING:
                    awaited.append(conversion.converter)
        return ready, awaited

    def _files(self, source: Upload, conversion: Conversion) -> tuple[Upload, ...]:
        # The source's whole name is unique in the version, so these are too: `paper.ps.pdf`.
        suffix, files = suffix_for(conversion.content_type), []
        label = "" if suffix == f".{conversion.converter}" else f".{conversion.converter}"
        for ordinal, (sha256, size) in enumerate(self._results[conversion.pk], start=1):
            name = f"{source.filename}{label}{f'-{ordinal}' if conversion.multiple else ''}{suffix}"
            while name in self._taken:
                name = f"_{name}"
            files.append(Upload(sha256, name, conversion.content_type, size))
        return tuple(files)
