"""`hybridshrink.tuning` of version 0.1.0."""

from hybridshrink._widgets.explorer_state import Profile, Tuner

__all__ = ["Profile", "Tuner"]
