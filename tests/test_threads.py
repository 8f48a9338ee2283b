"""BLAS runs on one thread during our work, and is the caller's again afterwards.

The setting belongs to the process, so each check gets a new one that starts with two threads.
"""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import hybridshrink as hs
from hybridshrink._batch import stacks
from hybridshrink._numerics.threads import one_blas_thread


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def dask_tasks():
    import dask.array as da

    seen, fit_block = set(), stacks.fit_block

    def spy(*arguments):
        seen.update(blas_threads())
        return fit_block(*arguments)

    stacks.fit_block = spy
    hs.smooth(da.ones((6, 50), chunks=(2, 50)), method="hs").compute(scheduler="threads")
    assert seen == {1}


POOL = ThreadPoolExecutor(1)  # Its thread outlives its work, as Dask's do.


def another_thread_finishes_last():
    hold = one_blas_thread()
    POOL.submit(hold.__enter__).result()
    with one_blas_thread():
        POOL.submit(hold.__exit__, None, None, None).result()
        assert blas_threads() == {1}


def a_fit_inside_the_callers_limit():
    with threadpool_limits(1, "blas"):
        fitter = threading.Thread(target=hs.fit, args=(np.sin(np.arange(40.0) ** 2),))
        fitter.start()
        fitter.join()
        hs.fit(np.sin(np.arange(40.0) ** 2))
        assert blas_threads() == {1}


@pytest.mark.parametrize(
    "work", [dask_tasks, another_thread_finishes_last, a_fit_inside_the_callers_limit]
)
def test_blas_is_held_to_one_thread_and_given_back(work):
    settings = os.environ | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run(
        [sys.executable, __file__, work.__name__], env=settings, capture_output=True, text=True
    )
    if done.stdout.strip() != "{2}" and not done.returncode:
        pytest.skip("This BLAS doesn't run two threads here.")
    assert done.returncode == 0, done.stderr


if __name__ == "__main__":
    print(before := blas_threads())
    if before == {2}:
        globals()[sys.argv[1]]()
        assert blas_threads() == before
        with threadpool_limits(1, "blas"):  # No thread of ours has kept control.
            assert blas_threads() == {1}
