"""A workbook to lines of text."""

import io

from fp_support.tables.text import Text


def is_one(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def as_text(data: bytes, file: Text) -> str:
    """The first sheet, a line for each row and a tab between its cells."""
    import openpyxl

    try:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        rows = list(book.worksheets[0].values)
    except Exception as error:  # the library has no one class for a damaged file
        file.refuse(f"is a damaged workbook: {error}")
    cells = (["" if x is None else " ".join(str(x).split()) for x in row] for row in rows)
    return "\n".join(map("\t".join, cells))
