"""`hybridshrink.progress` of version 0.1.0."""

from hybridshrink._numerics.progress import progress_bar

__all__ = ["progress_bar"]
