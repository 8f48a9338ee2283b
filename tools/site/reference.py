"""Write the reference page from the code: docstrings, and the comment beside each argument."""

import inspect
import re
from collections.abc import Callable
from types import ModuleType
from typing import Any

from fastcore.docments import docments
from IPython.display import Markdown

# In words, the types that the code must call `Any`. A key may name its function, as `smooth.x`.
TYPES = {
    **dict.fromkeys(["y", "x", "weights", "subject", "censored"], "column or name"),
    **dict.fromkeys(["exposure", "trials", "se"], "number, column or name"),
    **dict.fromkeys(["fitted", "filled", "residuals"], "column like y"),
    **dict.fromkeys(["cyclic", "resolution"], "number or duration"),
    **dict.fromkeys(["truth", "difference.x", "penalty_basis.x", "smooth.x"], "column"),
    **dict.fromkeys(["predict.x", "interval.x", "draws.x", "quantiles.x"], "level or column"),
    **dict.fromkeys(["smooth.weights", "smooth.exposure", "smooth.trials"], "column or array"),
    **dict.fromkeys(["X", "Y"], "array or table"),
    **dict.fromkeys(["options", "kwargs"], "keywords"),
    "by": "column, name or list of names",
    "data": "table",
    "period": "number, duration, list or False",
    "covariates": "table, array or names",
    "penalty": "matrix",
    "basis": "matrix or Basis",
    "levels": "array or Index",
    "missing": "number, text or list",
}
WORDS = {
    "FloatArray": "array",
    "ArrayLike": "array",
    "_Coefficients": "array or None",
    "NDArray[np.bool_]": "array of bool",
    "pd.": "",
    " | ": " or ",
}


def type_in_words(owner: str, name: str, annotation: Any) -> str:
    """Nothing, for an `Any` that `TYPES` doesn't explain."""
    text = str(annotation)
    if "Any" in text or text == "Codes":
        return TYPES.get(f"{owner}.{name}") or TYPES.get(name, "")
    for code, words in WORDS.items():
        text = text.replace(code, words)
    return text


def pastable(text: str) -> str:
    """Set quoted values as code. In prose their quotes would be curled, which Python refuses."""
    return re.sub(r'`[^`]*`|("[^"`]*")', lambda m: f"`{m[1]}`" if m[1] else m[0], text)


def table(heads: list[str], rows: list[list[str]]) -> str:
    if not rows:
        return ""
    lines = [heads, ["---", "---", "------"], *rows]
    cells = [[pastable(cell).replace("|", r"\|") for cell in line] for line in lines]
    body = "\n".join(f"| {' | '.join(line)} |" for line in cells)
    return f'<div class="reference">\n\n{body}\n\n</div>\n'


def arguments(function: Callable[..., Any]) -> dict[str, str]:
    """Each argument's explanation, which is "" if it has none."""
    notes = docments(function, args_kwargs=True)
    names = inspect.signature(function).parameters
    return {name: notes.get(name) or "" for name in names if name != "self"}


def functions(owner: type | ModuleType) -> dict[str, Callable[..., Any]]:
    """The public methods that a class defines, or the functions that a module offers."""
    names = owner.__all__ if isinstance(owner, ModuleType) else vars(owner)
    found = {name: vars(owner)[name] for name in names if not name.startswith("_")}
    return {name: member for name, member in found.items() if inspect.isfunction(member)}


def attributes(owner: type) -> dict[str, tuple[str, str]]:
    """The annotation and explanation of each public property, and of each field that has one."""
    found = {}
    if hasattr(owner, "__dataclass_fields__"):
        for name, note in arguments(owner).items():
            if note and not name.startswith("_"):
                found[name] = owner.__dataclass_fields__[name].type, note
    for name, member in vars(owner).items():
        getters = [getattr(member, key, None) for key in ("fget", "func", "function")]
        getter = next(filter(None, getters), None)
        if getter and not name.startswith("_"):
            explanation = " ".join((getter.__doc__ or "").split())
            found[name] = getter.__annotations__.get("return", ""), explanation
    return found


def _entry(function: Callable[..., Any]) -> str:
    parameters, rows = inspect.signature(function).parameters, []
    for name, note in arguments(function).items():
        parameter = parameters[name]
        spelt = str(parameter.replace(annotation=parameter.empty))
        kind = type_in_words(function.__name__, name, parameter.annotation)
        rows.append([f"`{spelt}`", kind, note])
    text = pastable(inspect.getdoc(function) or "")
    return f"{text}\n\n{table(['Argument', 'Type', 'Meaning'], rows)}"


def describe(function: Callable[..., Any]) -> Markdown:
    """A function's docstring, and a table of its arguments."""
    return Markdown(_entry(function))


def describe_attributes(owner: type) -> Markdown:
    """A table of a class's fields and properties."""
    rows = [
        [f"`{name}`", type_in_words(owner.__name__, name, annotation), note]
        for name, (annotation, note) in attributes(owner).items()
    ]
    return Markdown(table(["Name", "Type", "Meaning"], rows))


def describe_functions(owner: type | ModuleType, prefix: str = "") -> Markdown:
    """A section for each method or function whose name starts with `prefix`."""
    title = owner.__name__.rpartition(".")[2]
    sections = [
        f"### {title}.{name}\n\n{_entry(function)}"
        for name, function in functions(owner).items()
        if name.startswith(prefix)
    ]
    return Markdown("\n".join(sections))
