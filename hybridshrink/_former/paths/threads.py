"""`hybridshrink.threads` of version 0.1.0."""

from hybridshrink._numerics.threads import one_blas_thread

__all__ = ["one_blas_thread"]
