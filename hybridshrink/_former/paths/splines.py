"""`hybridshrink.splines` of version 0.1.0."""

from hybridshrink._former.splines import Curve, SplineSmoother, SplineSpace, spline_space

__all__ = ["SplineSpace", "spline_space", "Curve", "SplineSmoother"]
