"""`hybridshrink.diagnostics` of version 0.1.0."""

from hybridshrink._former.ensemble import find_flags

__all__ = ["find_flags"]
