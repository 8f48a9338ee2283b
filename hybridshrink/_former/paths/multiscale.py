"""`hybridshrink.multiscale` of version 0.1.0."""

from hybridshrink._former.multiscale import Forest, Scale

__all__ = ["Scale", "Forest"]
