"""The one fit in eight of the trial that has 9,000 to 40,000 levels."""

from benchmarks.scoreboard.trial import SIZE, WORST, draw, is_long, score, targets

__all__ = ["WORST", "draw", "ids", "score", "targets"]


def ids(size: int = SIZE) -> list[int]:
    return [k for k in range(size) if is_long(k)]
