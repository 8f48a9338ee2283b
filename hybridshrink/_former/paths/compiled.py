"""`hybridshrink.compiled` of version 0.1.0."""

from hybridshrink._numerics.splits import split_totals

__all__ = ["split_totals"]
