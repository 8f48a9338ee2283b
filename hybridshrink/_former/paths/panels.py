"""`hybridshrink.panels` of version 0.1.0."""

from hybridshrink._widgets.panels import SYMBOLS, Panels

__all__ = ["SYMBOLS", "Panels"]
