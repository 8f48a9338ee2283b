"""Where the public data files are. They lie beside the checkout, and are no part of it."""

from pathlib import Path


def folder(name: str) -> Path | None:
    """../shared/NAME, or None, with a note, where it is absent."""
    path = Path(__file__).resolve().parents[2] / "shared" / name
    if path.is_dir():
        return path
    print(f"Skipped: ../shared/{name} is not beside this checkout.")
    return None
