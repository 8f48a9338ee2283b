"""`hybridshrink.local` of version 0.1.0."""

from hybridshrink._former.local import Shrunk, sparse_rule, uniform_rule

__all__ = ["Shrunk", "sparse_rule", "uniform_rule"]
