"""`hybridshrink.uncertainty` of version 0.1.0."""

from hybridshrink._former.ensemble import average_errors
from hybridshrink._paper.bands import choice_errors, level_variances

__all__ = ["level_variances", "choice_errors", "average_errors"]
