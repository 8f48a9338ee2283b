"""A disk cache for what slow peers compute, so that a rerun costs only our own fits."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from hybridshrink._inputs.validation import FloatArray

FOLDER = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hybridshrink-bench"


def remember(code: str, data: list[FloatArray], compute: Callable[[], FloatArray]) -> FloatArray:
    """The result of `compute`, which must depend only on the peer's `code` and the `data`."""
    key = hashlib.sha256(code.encode())
    for array in data:  # In single precision, as the last bits differ between versions of NumPy
        key.update(repr(array.shape).encode() + array.astype(np.float32).tobytes())
    path = FOLDER / f"{key.hexdigest()[:32]}.npy"
    if not path.exists():
        result, draft = compute(), path.with_suffix(f".{os.getpid()}.npy")
        FOLDER.mkdir(parents=True, exist_ok=True)
        np.save(draft, result)
        draft.replace(path)
    return np.load(path)
