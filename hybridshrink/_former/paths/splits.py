"""`hybridshrink.splits` of version 0.1.0."""

from hybridshrink._paper.candidates import split_risks

__all__ = ["split_risks"]
