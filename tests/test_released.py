"""Every name of each release is at its old path, and takes its old arguments."""

import inspect
import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from released.describe import arguments, flags

import hybridshrink as hs

RELEASES = {
    path.stem: json.loads(path.read_text())
    for path in sorted((Path(__file__).parent / "released").glob("*.json"))
}
MODULES = {
    release: sorted({path.split(".")[0] for path in pinned if "." in path})
    for release, pinned in RELEASES.items()
}
# Defaults that cover more than they did. test_released_use.py checks that old calls act as before.
WIDENED = {
    ("0.1.0", "explorer"): {
        "explorer.explore": ["the default of method changed", "the default of sliders changed"]
    }
}


def broken_calls(old, new):
    """The ways in which a call that suited the `old` arguments could fail with the `new`."""

    def parse(words):
        stars = [word.startswith("*") for word in words]
        named = dict(word.partition("=")[::2] for word in words if word[0] != "*")
        return list(named)[: [*stars, True].index(True)], named

    (old_order, old_named), (new_order, new_named) = parse(old), parse(new)
    faults = ["positions changed"] * (new_order[: len(old_order)] != old_order)
    for name, default in old_named.items():
        if name not in new_named:
            faults.append(f"{name} is gone")
        elif default and new_named[name] != default:
            faults.append(f"the default of {name} changed")
    faults += [
        f"{name} is required" for name in new_named - old_named.keys() if not new_named[name]
    ]
    if old and old[-1].startswith("**") and not (new and new[-1].startswith("**")):
        faults.append("further keywords are refused")
    return faults


@pytest.mark.parametrize(
    "new, fault",
    [
        ("y x=None * q=1 **more", None),
        ("y=0 x=None z=2 * r=3 q=1 **rest", None),
        ("y * x=None q=1 **more", "positions changed"),
        ("y x=None **more", "q is gone"),
        ("y x * q=1 **more", "the default of x changed"),
        ("y x=None * q=1 r **more", "r is required"),
        ("y x=None * q=1", "further keywords are refused"),
    ],
)
def test_the_comparison_sees_each_kind_of_break(new, fault):
    old = ["y", "x=None", "*", "q=1", "**more"]
    assert broken_calls(old, new.split()) == ([fault] if fault else [])


@pytest.mark.parametrize("release, short", [(r, short) for r in MODULES for short in MODULES[r]])
def test_module_keeps_its_names_members_and_arguments(release, short):
    module, pinned, faults = import_module(f"hybridshrink.{short}"), RELEASES[release], {}
    for path in (path for path in pinned if path.startswith(f"{short}.")):
        _, name, *member = path.split(".")
        assert name in module.__all__ and name in dir(module)
        thing = getattr(module, name)
        if member:
            fields = {field for base in thing.__mro__ for field in inspect.get_annotations(base)}
            assert member[0] in {*dir(thing), *fields}, path
            thing = getattr(thing, member[0], None)
        if pinned[path] is not None and (found := broken_calls(pinned[path], arguments(thing))):
            faults[path] = found
    assert faults == WIDENED.get((release, short), {})


@pytest.mark.parametrize("release", RELEASES)
def test_a_fresh_import_has_the_old_attributes_and_loads_them_only_on_use(release):
    pinned = RELEASES[release]
    code = f"""
import sys, hybridshrink as hs
assert not {{"hybridshrink.ensemble", "hybridshrink._files.rows"}} & set(sys.modules)
assert set({pinned["all"]}) <= set(hs.__all__)
for name in {[*pinned["attributes"], "many"]}:
    getattr(hs, name)
assert hs.many.smooth is hs.smooth
for module in {MODULES[release]}:
    exec(f"from hybridshrink.{{module}} import *")
"""
    subprocess.run([sys.executable, "-c", code], cwd=Path(hs.__file__).parents[1], check=True)


@pytest.mark.parametrize("release", RELEASES)
def test_columns_and_flags(release):
    pinned = RELEASES[release]
    assert list(hs.fit(hs.datasets.wine()).to_frame()) == pinned["columns"]
    assert set(pinned["flags"]) <= set(flags())


def test_a_pickled_reference_to_an_old_name_resolves():
    assert pickle.loads(b"chybridshrink.many\nsmooth\n.") is hs.smooth


def test_unknown_names_fail_as_usual():
    with pytest.raises(ModuleNotFoundError):
        import_module("hybridshrink.nothing")
    with pytest.raises(ImportError, match="nothing"):
        from hybridshrink.ensemble import nothing  # noqa: F401
    assert not hasattr(hs, "nothing")
