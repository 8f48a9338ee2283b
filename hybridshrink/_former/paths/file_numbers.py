"""`hybridshrink.file_numbers` of version 0.1.0."""

from hybridshrink._files.numbers import (
    UNIT,
    customary_mark,
    doubtful,
    likely_codes,
    read_number,
    shown_mark,
)

__all__ = ["UNIT", "read_number", "doubtful", "shown_mark", "customary_mark", "likely_codes"]
