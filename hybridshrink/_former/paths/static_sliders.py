"""`hybridshrink.static_sliders` of version 0.1.0."""

from hybridshrink._widgets.static_sliders import method_for, static_html

__all__ = ["method_for", "static_html"]
