"""`hybridshrink.compression` of version 0.1.0."""

from hybridshrink._numerics.low_rank import Exponentials, Interpolation

__all__ = ["Exponentials", "Interpolation"]
