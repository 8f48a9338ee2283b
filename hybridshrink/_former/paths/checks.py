"""`hybridshrink.checks` of version 0.1.0."""

from hybridshrink._inputs.validation import (
    FloatArray,
    IntArray,
    check_choice,
    check_integer,
    check_number,
)

__all__ = ["FloatArray", "IntArray", "check_number", "check_integer", "check_choice"]
