"""The reference page is written from the code, so the code must explain itself."""

from pathlib import Path

import pytest

pytest.importorskip("fastcore", reason="the notebooks extra is not installed")

import hybridshrink as hs
from hybridshrink.groups import GroupFits
from hybridshrink.result import Noise
from tools.site.reference import arguments, attributes, describe, functions, pastable

NAMES = [*hs.__all__, "HybridShrinkRegressor", "plots", "theory"]
CLASSES = [hs.Fit, Noise, GroupFits, hs.HybridShrinkRegressor]
PUBLIC = {
    **{f"hs.{name}": getattr(hs, name) for name in NAMES if name != "Fit"},
    **{
        f"{owner.__name__}.{name}": function
        for owner in [*CLASSES, hs.datasets, hs.plots, hs.theory]
        for name, function in functions(owner).items()
    },
    "rules.add_rule": hs.rules.add_rule,
}


@pytest.mark.parametrize("name", [name for name, thing in PUBLIC.items() if callable(thing)])
def test_every_argument_is_explained(name):
    assert PUBLIC[name].__doc__, f"Give {name} a docstring."
    bare = [argument for argument, note in arguments(PUBLIC[name]).items() if not note]
    assert not bare, f"In {name}, put each of {bare} on its own line, with a comment after it."


@pytest.mark.parametrize("owner", CLASSES)
def test_every_property_is_explained(owner):
    bare = [name for name, (_, note) in attributes(owner).items() if not note]
    assert not bare, f"Give a docstring to each of {bare}."


def test_every_public_name_has_a_section():
    page = (Path(__file__).parents[1] / "nbs/reference/reference.ipynb").read_text("utf-8")
    absent = [name for name in NAMES if f'"## {name}' not in page]
    assert not absent, f"Add a section to nbs/reference/reference.ipynb for each of {absent}."


def test_an_entry_has_each_argument_with_its_default_and_its_comment():
    def shout(
        word: str = "hi",  # Such as "hey", or `"ho"`
        **options: int,  # Ignored
    ):
        "Say it loudly."

    entry = describe(shout).data
    assert entry.startswith("Say it loudly.")
    assert "| `word='hi'` |" in entry and """| Such as `"hey"`, or `"ho"` |""" in entry
    assert "| `**options` |" in entry and "| Ignored |" in entry
    assert pastable('`noise="plain"` or "auto"') == '`noise="plain"` or `"auto"`'
