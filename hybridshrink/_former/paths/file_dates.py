"""`hybridshrink.file_dates` of version 0.1.0."""

from hybridshrink._files.dates import decode_dates, is_date, read_dates

__all__ = ["is_date", "read_dates", "decode_dates"]
