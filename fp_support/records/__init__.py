"""Files to a ``Record``."""

from fp_support.records.record import Record

__all__ = ["Record"]
