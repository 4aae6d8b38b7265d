"""An Excel workbook to lines of text: a line for each row, and a tab between its cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from fp_support.tables.text import (
    MOST_BYTES,
    MOST_CELLS,
    TOO_MANY_BYTES,
    TOO_MANY_CELLS,
    Text,
    quoted,
)

_XLS = b"\xd0\xcf\x11\xe0"
# A cell with something in it, to the right of column Z or below Excel's last row.
_FAR_CELL = re.compile(rb' r="(?:([A-Z]{2,})\d+|[A-Z]\d{8,})"[^>]*(?<!/)>')


def is_one(data: bytes) -> bool:
    return data.startswith(_XLS) or (data.startswith(b"PK") and b"xl/workbook.xml" in data)


def as_text(data: bytes, file: Text) -> str:
    """The first visible sheet that holds numbers. Formulae give their stored values."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not data.startswith(_XLS):
        _check_size(data, file)
    with _unpacking(file):
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            book.get_sheet_by_name(about.name)
            for about in book.sheets_metadata
            if (about.typ, about.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
        ]
    sheets = [sheet for sheet in sheets if sheet.end]
    if sum((sheet.end[0] + 1) * (sheet.end[1] + 1) for sheet in sheets if sheet.end) > MOST_CELLS:
        file.refuse(TOO_MANY_CELLS)
    with _unpacking(file):
        tables = [sheet for sheet in sheets if _has_numbers(sheet.to_python(nrows=600))]
        chosen = (tables or sheets)[:1]
        rows = [row for sheet in chosen for row in sheet.to_python(skip_empty_area=False)]
    if len(tables) > 1:
        first, second = (quoted(sheet.name) for sheet in tables[:2])
        file.warn(f"sheet {first} is read; to read another, such as {second}, move it to the front")
    columns = [_words(column) for column in zip(*rows)]
    return "\n".join(map("\t".join, zip(*columns))) + "\n"


def _has_numbers(rows: list[list[Any]]) -> bool:
    """Whether a sheet is more than a cover with a year or a version on it."""
    counts = [sum(type(cell) in (int, float) for cell in row) for row in rows]
    return sum(counts) > 3


def _words(column: tuple[Any, ...]) -> list[str]:
    return [
        repr(x).removesuffix(".0") if type(x) is float else " ".join(str(x).split()) for x in column
    ]


def _check_size(data: bytes, file: Text) -> None:
    """A small file can unpack to a huge one, and a sheet is stored out to its farthest cell."""
    with _unpacking(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
        file.refuse(f"{TOO_MANY_BYTES}, once unpacked")
    for member in archive.infolist():
        # Reading a member also tests its checksum, and that it is no longer than it says.
        with _unpacking(file), archive.open(member) as stream:
            xml = stream.read(MOST_BYTES)
        if "worksheets/" in member.filename and (far := set(_FAR_CELL.findall(xml))):
            last = xml.rfind(b' r="', 0, xml.rfind(b"c>"))
            height = int(re.sub(rb"\D", b"", xml[last + 4 : last + 20].split(b'"')[0]) or 0)
            width = max(sum((x - 64) * 26**i for i, x in enumerate(name[::-1])) for name in far)
            if b"" in far or height * width > MOST_CELLS:
                file.refuse(f"{TOO_MANY_CELLS}, counted out to a sheet's farthest cell")


@contextmanager
def _unpacking(file: Text) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the library's Rust is no Exception
        file.refuse(f"is a workbook that is damaged or locked: {str(error)[:80]}")
