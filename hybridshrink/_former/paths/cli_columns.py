"""`hybridshrink.cli_columns` of version 0.1.0."""

from hybridshrink._command.columns import choose_columns

__all__ = ["choose_columns"]
