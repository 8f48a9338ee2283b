"""`hybridshrink.many` of version 0.1.0."""

from hybridshrink._batch.many import smooth_array
from hybridshrink._batch.smoothing import smooth

__all__ = ["smooth_array", "smooth"]
