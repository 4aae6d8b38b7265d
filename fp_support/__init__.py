"""First-passage failure of structures of uncertain strength, after Nakayama (1985).

SI units throughout; frequencies in Hz; spectra one-sided, per Hz.
"""

from fp_support.crossing import crossing_rate
from fp_support.design import characteristic_strength, peak_factor, required_strength
from fp_support.first_passage import failure_probability
from fp_support.records import Record, read_record, read_spectrum
from fp_support.response import Response
from fp_support.simulation import simulate
from fp_support.strength import Strength
from fp_support.structures.oscillator import Oscillator

__all__ = [
    "Oscillator",
    "Record",
    "Response",
    "Strength",
    "characteristic_strength",
    "crossing_rate",
    "failure_probability",
    "peak_factor",
    "read_record",
    "read_spectrum",
    "required_strength",
    "simulate",
]
