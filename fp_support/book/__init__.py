"""What the notebooks call to show, save and check their results."""

from fp_support.book.catalogue import input_file
from fp_support.book.exercises import check
from fp_support.book.explorer import explore
from fp_support.book.results import audit, figure, say, table
from fp_support.book.session import begin
from fp_support.book.style import legend, pen
from fp_support.book.text import literal

__all__ = [
    "audit",
    "begin",
    "check",
    "explore",
    "figure",
    "input_file",
    "legend",
    "literal",
    "pen",
    "say",
    "table",
]
