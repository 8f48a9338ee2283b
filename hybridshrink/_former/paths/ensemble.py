"""`hybridshrink.ensemble` of version 0.1.0."""

from hybridshrink._former.ensemble import Blend, average
from hybridshrink._former.parts import Workbench as workbench
from hybridshrink._former.records import Average

__all__ = ["Blend", "workbench", "Average", "average"]
