"""The first release, taken from git's history, as a peer: its losses must not be given away."""

import importlib
import io
import os
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np

from benchmarks.cache import FOLDER, remember
from hybridshrink._inputs.validation import FloatArray

COMMIT, NAME = "44a059d", "first_release"


@cache
def _package() -> ModuleType | None:
    """The release under another name, so that it can be imported beside today's code."""
    command = ["git", "archive", f"{COMMIT}:hybridshrink"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        print(f"Commit {COMMIT} is not in this checkout: try `git fetch --unshallow`.")
        return None
    (FOLDER / NAME).mkdir(parents=True, exist_ok=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for member in files:
            if member.name.endswith(".py") and (source := files.extractfile(member)):
                draft = FOLDER / NAME / f"{os.getpid()}.draft"
                draft.write_bytes(source.read().replace(b"hybridshrink", NAME.encode()))
                draft.replace(draft.with_name(member.name))
    sys.path.append(str(FOLDER))
    return importlib.import_module(NAME)


def fitted(y: FloatArray) -> FloatArray:
    """Its default fit, or NaN where the history is absent."""
    if (package := _package()) is None:
        return np.full(len(y), np.nan)
    return remember(COMMIT, [y], lambda: package.fit(y, progress=False).means)
