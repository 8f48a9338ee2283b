"""Print the interface of the hybridshrink that is on the path, as JSON.

0.1.0.json is this script's output at commit 44a059d, 0.2.0.json at 29b5e06, and 0.3.0.json at
9d840a0.
"""

import inspect
import json
import pkgutil
import re
import subprocess
import sys
from importlib import import_module

import hybridshrink

PLAIN = (type(None), bool, int, float, str, tuple)


def arguments(function):
    """Each argument as in a signature, such as "x" or "order=2", with "*" before keywords."""
    listed = []
    for p in inspect.signature(function).parameters.values():
        if p.kind is p.KEYWORD_ONLY and not any(word[0] == "*" for word in listed):
            listed.append("*")
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        default = repr(p.default) if isinstance(p.default, PLAIN) else "..."
        listed.append(stars + p.name + ("" if p.default is p.empty else f"={default}"))
    return listed


def members(cls):
    """The public members that the package itself gives a class."""
    ours = [base for base in cls.__mro__ if base.__module__.startswith("hybridshrink")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    return sorted(name for name in names if name[0] != "_" or name == "__call__")


def entry(thing):
    """The arguments of one of the package's functions or classes; None for anything else."""
    ours = getattr(thing, "__module__", "").startswith("hybridshrink") and callable(thing)
    fixed = isinstance(thing, type) and (
        issubclass(thing, Exception) or getattr(thing, "_is_protocol", False)
    )
    return arguments(thing) if ours and not fixed else None


def names():
    found = {}
    listed = [info.name for info in pkgutil.iter_modules(hybridshrink.__path__)]
    for module in (import_module(f"hybridshrink.{name}") for name in listed if name[0] != "_"):
        for name in module.__all__:
            path, thing = f"{module.__name__.split('.')[1]}.{name}", getattr(module, name)
            found[path] = entry(thing)
            if isinstance(thing, type) and thing.__module__ == module.__name__:
                for member in members(thing):
                    if not member.endswith("_request"):  # scikit-learn adds those.
                        found[f"{path}.{member}"] = entry(getattr(thing, member, None))
    return found


def flags():
    command = [sys.executable, "-c", "from hybridshrink.cli import main; main()", "--help"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    heads = re.findall(r"^  (-\S.*?)(?:  |$)", text, flags=re.M)
    return sorted({word for head in heads for word in re.findall(r"(?<!\S)-[-\w]+", head)})


if __name__ == "__main__":
    loaded = [name for name in vars(hybridshrink) if f"hybridshrink.{name}" in sys.modules]
    loaded = [name for name in loaded if name[0] != "_"]
    interface = {
        "all": hybridshrink.__all__,
        "attributes": sorted({*loaded, *dir(hybridshrink), "HybridShrinkRegressor"}),
        "columns": list(hybridshrink.fit(hybridshrink.datasets.wine()).to_frame()),
        "flags": flags(),
        **names(),
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in interface.items())
    print("{\n" + ",\n".join(lines) + "\n}")
