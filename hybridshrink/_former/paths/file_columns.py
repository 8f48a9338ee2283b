"""`hybridshrink.file_columns` of version 0.1.0."""

from hybridshrink._files.columns import (
    Column,
    Dialect,
    is_missing,
    is_value,
    join_date,
    read_column,
)

__all__ = ["is_missing", "is_value", "Column", "Dialect", "read_column", "join_date"]
