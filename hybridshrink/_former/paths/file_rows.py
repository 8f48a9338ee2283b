"""`hybridshrink.file_rows` of version 0.1.0."""

from hybridshrink._former.rows import Rows, read_rows, split_lines

__all__ = ["Rows", "split_lines", "read_rows"]
