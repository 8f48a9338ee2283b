"""A disk cache for what slow peers compute, so that a rerun costs only our own fits."""

import hashlib
import os
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
_T = TypeVar("_T")
FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hybridshrink-bench"


def remember(code: str, data: list[FloatArray], compute: Callable[[], _T]) -> _T:
    """The result of `compute`, which must depend only on the peer's `code` and the `data`."""
    key = hashlib.sha256(code.encode())
    for array in data:  # In single precision, as the last bits differ between versions of NumPy
        key.update(repr(array.shape).encode() + array.astype(np.float32).tobytes())
    path = FOLDER / f"{key.hexdigest()[:32]}.pickle"
    if not path.exists():
        result, draft = compute(), path.with_suffix(f".{os.getpid()}.pickle")
        FOLDER.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(pickle.dumps(result))
        draft.replace(path)
    return pickle.loads(path.read_bytes())
