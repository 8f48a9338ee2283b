"""One input to `fit`, with what is known to be true of it."""

from dataclasses import dataclass, field
from typing import Any

from benchmarks.cache import FloatArray


@dataclass(frozen=True)
class Case:
    """Fit it by `hs.fit(case.y, case.x, **case.options)`."""

    axes: dict[str, Any]  # What sets it apart from the other cases of its section
    y: FloatArray
    x: FloatArray | None = None
    truth: FloatArray | None = None  # The mean at each level
    options: dict[str, Any] = field(default_factory=dict)
    known: dict[str, Any] = field(default_factory=dict)  # Any more that its score needs

    @property
    def name(self) -> str:
        return ", ".join(
            value if isinstance(value, str) else f"{axis} {value:.6g}"
            for axis, value in self.axes.items()
        )
