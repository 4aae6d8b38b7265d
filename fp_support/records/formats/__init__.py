"""One module for each format. A format of text has a ``NAME``, ``recognises`` and ``read``."""

from dataclasses import replace

from fp_support.records.formats import (
    afad,
    bhrc,
    cosmos,
    csmip,
    cwa,
    esm,
    geonet,
    itaca,
    jma,
    knet,
    knet_csv,
    peer,
    smc,
    timeseries,
    unam,
)
from fp_support.records.part import Part
from fp_support.records.series import Series
from fp_support.tables.text import Text

# PEER's mark is the loosest, so it comes last.
_FORMATS = (
    afad,
    bhrc,
    cosmos,
    csmip,
    cwa,
    esm,
    geonet,
    itaca,
    jma,
    knet,
    knet_csv,
    smc,
    timeseries,
    unam,
    peer,
)


def read(text: Text) -> list[Series]:
    """The components of a database's file. There are none if it is a plain table."""
    file = Part(text, 0, len(text.lines))
    for layout in _FORMATS:
        if layout.recognises(file):
            return layout.read(replace(file, kind=layout.NAME))
    return []
