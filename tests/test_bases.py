"""The penalty bases against high precision, each other, and identities that hold at any size."""

import multiprocessing
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import hybridshrink as hs
from hybridshrink._numerics import threads
from hybridshrink._numerics.fast_basis import FastBasis, fast_basis
from hybridshrink._paper import basis_store as bases
from hybridshrink._paper.basis_store import dense_basis

every_order = pytest.mark.parametrize("order", range(1, 7))


@every_order
@pytest.mark.parametrize("p", [1025, 30_011, 999_983, 1_000_000])
def test_identities(order, p):
    y = np.random.default_rng(order).normal(size=p) + 3 * np.sin(np.linspace(0, 7, p))
    basis = fast_basis(p, order)
    z = basis.analyze(y)
    assert z @ z == pytest.approx(y @ y, rel=1e-11)
    assert np.abs(basis.synthesize(z) - y).max() < 1e-9
    assert basis.eigenvalues @ z**2 == pytest.approx(np.sum(np.diff(y, order) ** 2), rel=1e-8)


@every_order
@pytest.mark.parametrize("p", [7, 8, 31])
def test_against_sixty_digits(order, p):
    with mpmath.workdps(60):
        D = mpmath.matrix(np.diff(np.eye(p), order, axis=0).tolist())
        values, vectors = (np.array(m.tolist(), dtype=float) for m in mpmath.eigsy(D.T * D))
    expected = (vectors * np.sign(vectors[0]))[:, order:]
    for basis in fast_basis(p, order), dense_basis(np.arange(float(p)), np.ones(p), order):
        assert_allclose(basis.eigenvalues[order:], values[order:, 0], rtol=1e-9)
        assert_allclose(basis.analyze(np.eye(p))[:, order:], expected, atol=1e-10)


@every_order
@pytest.mark.parametrize("p", [101, 200, 401])
def test_fast_equals_dense_with_signs(order, p):
    dense = dense_basis(np.arange(float(p)), np.full(p, 3.0), order)
    for form in [fast_basis, FastBasis] if order > 1 else [fast_basis]:
        fast = form(p, order, 3.0)
        assert_allclose(fast.analyze(np.eye(p)), dense.analyze(np.eye(p)), atol=1e-7)
        assert_allclose(fast.eigenvalues, dense.eigenvalues, rtol=1e-6)


def test_dense_basis_at_2000_uneven_levels():
    rng = np.random.default_rng(0)
    x, counts = np.cumsum(rng.uniform(0.3, 1.7, 2000)), rng.integers(1, 6, 2000)
    vectors = hs.penalty_basis(x, 6, counts).synthesize(np.eye(2000))
    mirrored = hs.penalty_basis(-x[::-1], 6, counts[::-1]).synthesize(np.eye(2000))[:, ::-1]
    assert np.sum(vectors[:200, 1:] * vectors[:200, :-1] < 0, axis=1).tolist() == list(range(200))
    signs = np.sign(np.sum(vectors * mirrored * counts, axis=1, keepdims=True))
    assert np.abs(vectors - signs * mirrored).max() < 1e-5


def test_past_the_limit_nothing_is_allocated():
    x = np.arange(5001.0) ** 1.1
    tracemalloc.start()
    with pytest.raises(ValueError, match=r'5,000 levels.*method="auto"'):
        hs.fit(np.sin(x), x, method="hs")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6


def test_threads_share_one_basis_and_agree():
    bases.clear_cache()
    y = np.random.default_rng(0).normal(size=3000)
    with ThreadPoolExecutor(4) as pool:
        built = list(pool.map(lambda _: hs.penalty_basis(np.arange(3000), 3), range(8)))
        fits = list(pool.map(lambda _: hs.fit(y, method="hs").means, range(8)))
    assert all(basis is built[0] for basis in built)
    assert_allclose(fits, [hs.fit(y, method="hs").means] * 8, atol=1e-12)


def test_the_cache_is_bounded_in_bytes():
    bases.clear_cache()
    built = [hs.penalty_basis(np.arange(p), 2).nbytes for p in range(950, 1025)]
    assert sum(built) > 2**29 >= sum(basis.nbytes for basis in bases._CACHE.values())
    bases.clear_cache()


def test_a_fast_basis_keeps_nothing_from_a_call(monkeypatch):
    """Another order's transform, run in the middle of this one, doesn't disturb it."""
    first, second = FastBasis(3000, 3), FastBasis(3000, 5)
    y, other = np.random.default_rng(0).normal(size=(2, 3000))
    expected, blocks = first.analyze(y), first._sinusoids._blocks

    def interrupted():
        for block in blocks():
            second.synthesize(second.analyze(other))
            yield block

    monkeypatch.setattr(first._sinusoids, "_blocks", interrupted)
    assert_allclose(first.analyze(y), expected, atol=1e-13)
    assert_allclose(first.synthesize(expected), y, atol=1e-10)


def exit_code_of_a_forked_fit(x):
    child = multiprocessing.get_context("fork").Process(
        target=lambda: hs.fit(np.sin(x), x, method="ms", order=2).interval()
    )
    child.start()
    child.join(60)
    child.kill()
    return child.exitcode


forks = pytest.mark.skipif(
    "fork" not in multiprocessing.get_all_start_methods(), reason="This platform doesn't fork."
)


@forks
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_while_another_thread_builds_the_basis(monkeypatch):
    x, building, forked = np.arange(60.0) ** 1.3, threading.Event(), threading.Event()

    def slowly(*args):
        if not building.is_set():
            with threads.one_blas_thread():
                building.set()
                forked.wait()
        return dense_basis(*args)

    bases.clear_cache()
    monkeypatch.setattr(bases, "dense_basis", slowly)
    builder = threading.Thread(target=hs.penalty_basis, args=(x, 2))
    builder.start()
    building.wait()
    code = exit_code_of_a_forked_fit(x)
    forked.set()
    builder.join()
    assert code == 0


@forks
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("lock", [bases._LOCK, threads._LOCK], ids=["store", "BLAS"])
def test_a_fork_while_another_thread_holds_a_lock(lock):
    bases.clear_cache()
    lock.acquire()
    threading.Timer(0.3, lock.release).start()
    assert exit_code_of_a_forked_fit(np.arange(60.0) ** 1.3) == 0


@forks
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_waits_for_work_on_all_the_blas_threads():
    started, finished = threading.Event(), threading.Event()

    def work():
        with threads.all_blas_threads():
            started.set()
            finished.wait(0.3)
            finished.set()

    threading.Thread(target=work).start()
    started.wait()
    child = multiprocessing.get_context("fork").Process(target=int)
    child.start()
    assert finished.is_set()
    child.join()
