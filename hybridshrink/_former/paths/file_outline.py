"""`hybridshrink.file_outline` of version 0.1.0."""

from hybridshrink._files.outline import Outline
from hybridshrink._former.rows import find_table

__all__ = ["Outline", "find_table"]
