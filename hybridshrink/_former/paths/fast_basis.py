"""`hybridshrink.fast_basis` of version 0.1.0."""

from hybridshrink._numerics.fast_basis import COUPLED, CosineBasis, FastBasis, fast_basis
from hybridshrink._numerics.sinusoids import WholeFrequencies

__all__ = ["COUPLED", "FastBasis", "CosineBasis", "fast_basis"]

_Fourier = WholeFrequencies  # Pickles name it.
