"""Excel's and LibreOffice's own files."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator, Sequence

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum

from apps.metadata.formats.spreadsheets.tables import Row, Table, table_of
from apps.metadata.packing import check_growth
from apps.metadata.reading import UnreadableFile

OLD_EXCEL_MAGIC = b"\xd0\xcf\x11\xe0"
MAX_BYTES, MAX_CELLS = 200 * 1024 * 1024, 50_000_000  # a sheet is held in memory
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"')
_ADVICE = "Save it as CSV, which has no such limit."


def is_workbook(archive: zipfile.ZipFile) -> bool:
    names = set(archive.namelist())
    if "mimetype" in names and archive.getinfo("mimetype").file_size < 100:
        return b"opendocument.spreadsheet" in archive.read("mimetype")
    return not names.isdisjoint(("xl/workbook.xml", "xl/workbook.bin"))


def tables_in(file: io.BufferedReader) -> Iterator[Table]:
    content = io.BytesIO(file.read(MAX_BYTES + 1))
    if len(content.getbuffer()) > MAX_BYTES:
        raise UnreadableFile(f"The workbook is over 200 MB. {_ADVICE}")
    try:
        if zipfile.is_zipfile(content):
            _check_size(zipfile.ZipFile(content), len(content.getbuffer()))
        content.seek(0)
        workbook = CalamineWorkbook.from_filelike(content)
        for sheet in workbook.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                cells = _cells(workbook.get_sheet_by_name(sheet.name))
                rows = (Row(n, list(map(_text, row))) for n, row in enumerate(cells, start=1))
                if table := table_of((row for row in rows if any(row.cells)), sheet.name):
                    yield table
    except (CalamineError, zipfile.BadZipFile) as error:
        raise UnreadableFile(f"The file cannot be read as a workbook: {error}.") from error


def _cells(sheet: CalamineSheet) -> Sequence[Sequence[object]]:
    """A cell that is merged down a column holds for each of its rows."""
    cells = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        for row in cells[top + 1 : bottom + 1] if left == right else ():
            if left < len(row) and any(row):
                row[left] = cells[top][left]
    return cells


def _check_size(archive: zipfile.ZipFile, packed: int) -> None:
    """One cell far away would have the whole rectangle up to it made in memory."""
    check_growth(packed, sum(each.file_size for each in archive.infolist()))
    for name in (each for each in archive.namelist() if each.startswith("xl/worksheets/")):
        rows = columns = 0
        with archive.open(name) as sheet:
            while chunk := sheet.read(1024 * 1024) + sheet.readline(200):
                found = _CELL.findall(chunk)
                rows = max([rows, *(int(row) for _, row in found)])
                columns = max([columns, *map(_column_number, {letters for letters, _ in found})])
        if rows * columns > MAX_CELLS:
            raise UnreadableFile(
                f"A sheet of {rows:,} by {columns:,} cells has over 50 million. {_ADVICE}"
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return cell.date().isoformat() if isinstance(cell, datetime.datetime) else str(cell)
