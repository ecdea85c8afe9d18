import itertools
from collections.abc import Iterable

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from apps.metadata.formats.spreadsheets.writer import line_of


def table_response(
    name: str, headings: Iterable[str], rows: Iterable[Iterable[object]]
) -> StreamingHttpResponse:
    lines = itertools.chain(["\ufeff", line_of(headings)], map(line_of, rows))
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    return StreamingHttpResponse(lines, content_type="text/csv; charset=utf-8", headers=headers)
