"""`hybridshrink.stacks` of version 0.1.0."""

from hybridshrink._batch.stacks import smooth_stack

__all__ = ["smooth_stack"]
