"""`hybridshrink.levels` of version 0.1.0."""

from hybridshrink._inputs.levels import Levels, read_levels

__all__ = ["Levels", "read_levels"]


def _ruler() -> None:
    """Stands in for the ruler of pickled `Levels`, which make a new one as they open."""


_numbers = _seconds = _periods = _ranks = _days = _months = _ruler
