"""Files to a ``Record``, a spectrum or a table. docs/records.md describes the formats."""

from fp_support.records.formats import read_record
from fp_support.records.record import Record
from fp_support.records.spectra import read_spectrum

__all__ = ["Record", "read_record", "read_spectrum"]
