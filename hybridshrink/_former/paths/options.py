"""`hybridshrink.options` of version 0.1.0."""

from typing import Any

from hybridshrink._inputs.options import ALPHAS, ORDERS, Options, check_options, method_options

__all__ = ["METHOD_OPTIONS", "ORDERS", "ALPHAS", "Options", "check_options"]  # noqa: F822


def __getattr__(name: str) -> Any:
    if name == "METHOD_OPTIONS":  # Rules can be added, so it is made anew.
        return method_options()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
