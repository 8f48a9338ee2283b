"""`hybridshrink.modes` of version 0.1.0."""

from hybridshrink._numerics.modes import ComplexArray, Modes, coupled_modes, separated_modes

__all__ = ["ComplexArray", "Modes", "separated_modes", "coupled_modes"]
