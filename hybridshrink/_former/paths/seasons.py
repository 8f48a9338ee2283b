"""`hybridshrink.seasons` of version 0.1.0."""

from hybridshrink._former.ensemble import find_cycles

__all__ = ["find_cycles"]
