"""`hybridshrink.cli_output` of version 0.1.0."""

from hybridshrink._command.output import as_csv, as_picture, check_targets, write_whole

__all__ = ["as_csv", "as_picture", "check_targets", "write_whole"]
