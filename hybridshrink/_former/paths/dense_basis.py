"""`hybridshrink.dense_basis` of version 0.1.0."""

from hybridshrink._numerics.dense_basis import DenseBasis, along_levels, orient, polynomials
from hybridshrink._paper.basis_store import dense_basis

__all__ = ["along_levels", "DenseBasis", "polynomials", "orient", "dense_basis"]
