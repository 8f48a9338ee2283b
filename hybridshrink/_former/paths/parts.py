"""`hybridshrink.parts` of version 0.1.0."""

from hybridshrink._former.parts import Part, Workbench

__all__ = ["Part", "Workbench"]
