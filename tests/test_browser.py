"""The built site in Chromium. Run with `make test-browser`."""

import json
import re
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urlparse

import pytest
from browsing import assert_moves_picture
from browsing import browser as browser
from browsing import page as page
from playwright.sync_api import expect

from tools.build_site import notebooks

pytestmark = pytest.mark.browser

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "_site"
PAGES = [path.with_suffix("").as_posix() for path in notebooks()]


@pytest.fixture(scope="module")
def site():
    """The site's address on loopback, in a subfolder as on GitHub Pages."""
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{SITE.name}"
        server.shutdown()


PROSE = """main => {
    const copy = main.cloneNode(true);
    copy.querySelectorAll('pre, code, .katex, script, style').forEach(node => node.remove());
    return copy.textContent;
}"""


CUT_OFF = "all => all.filter(e => e.scrollWidth > e.clientWidth + 3).map(e => e.textContent)"


@pytest.mark.parametrize("name", PAGES)
def test_page(page, name):
    path = SITE / f"{name}.html"
    page.goto(path.as_uri())
    assert path.stat().st_size < 3e6

    expect(page.locator(".math:not(:has(.katex)), .katex-error")).to_have_count(0)
    prose = page.locator("main").evaluate(PROSE)
    assert [mark for mark in ("$", "\\", "```", "](", "#|") if mark in prose] == []
    expect(page.locator(".cell-output-stderr", has_text=re.compile(r"Warning|%\|"))).to_have_count(
        0
    )
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")

    for link in map(urlparse, set(page.evaluate("[...document.links].map(a => a.href)"))):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            text = (target / "index.html" if target.is_dir() else target).read_text("utf-8")
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in text, link

    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator(".math.display").evaluate_all(CUT_OFF) == []


def test_the_sidebar_lists_every_page_once(page):
    page.goto((SITE / "index.html").as_uri())
    links = page.locator("#quarto-sidebar li a[href$='.html']").evaluate_all(
        "as => as.map(a => a.href)"
    )
    assert sorted(links) == sorted((SITE / f"{name}.html").as_uri() for name in PAGES)


def test_the_site_is_the_sidebar_and_is_short():
    searched = {e["href"].split("#")[0] for e in json.loads((SITE / "search.json").read_bytes())}
    built = {path.relative_to(SITE).as_posix() for path in SITE.rglob("*.html")}
    assert searched == built == {f"{name}.html" for name in PAGES}
    assert len(PAGES) <= 50
    for folder in "", "guides", "paper", "default":
        for path in (ROOT / "nbs" / folder).glob("*.ipynb"):
            assert Path(folder, path.stem).as_posix() in PAGES


UNCOVERED = """box => {
    const {right, top} = box.getBoundingClientRect();
    return box.contains(document.elementFromPoint(right - 20, top + 20));
}"""


@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.parametrize(
    ("words", "target"),
    [("Pinsker", "theory"), ("negative risk", "shrinkage"), ("confidence interval", "")],
)
def test_search(page, site, width, words, target):
    page.set_viewport_size({"width": width, "height": 700})
    page.goto(f"{site}/paper/pls.html")
    if width < 992:
        page.get_by_label("Toggle sidebar navigation").first.click()
    page.locator(".smalldocs-search input:visible").fill(words)
    results = page.locator(".smalldocs-search-results:visible")
    hit = results.locator(f".search-result[href*='{target}.html']").first
    expect(hit).to_be_visible()
    assert results.evaluate(UNCOVERED)
    hit.click()
    expect(page.locator("main")).to_contain_text(words.split()[0], ignore_case=True)


@pytest.mark.parametrize(
    ("words", "lesson"),
    [
        ("changepoint", "rare"),
        ("seasonality", "seasons"),
        ("heteroscedastic", "noise"),
        ("autocorrelation", "noise"),
        ("imputation", "averaging"),
        ("empirical Bayes", "learning"),
    ],
)
def test_search_knows_the_fields_terms(page, site, words, lesson):
    page.goto(f"{site}/paper/pls.html")
    page.locator(".smalldocs-search input:visible").fill(words)
    expect(page.locator(f".search-result[href*='default/{lesson}.html']").first).to_be_visible()


def test_search_shows_no_latex():
    entries = json.loads((SITE / "search.json").read_text("utf-8"))
    assert [e["href"] for e in entries if re.search(r"\\[a-z(]{2}", e["section"] + e["text"])] == []


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("annihilators", "unevenness"),
        ("basis", "vectors used"),
        ("adaptation", "d, order"),
        ("economy", "d, order"),
        ("pls", "ν, penalty weight"),
        ("variance", "q, start of the noise"),
        ("soft_threshold", "t, threshold"),
        ("hybrid", "α, monotone share"),
    ],
)
def test_a_lessons_slider_is_near_the_top_and_moves(page, name, label):
    page.goto((SITE / f"paper/{name}.html").as_uri())
    handle, box = page.get_by_role("slider", name=label), page.locator(".hs-sliders")
    assert handle.bounding_box()["y"] < 1000
    assert_moves_picture(handle, box.locator("div[role=img]"), box.locator(".hs-caption"))


@pytest.mark.parametrize("name", [name for name in PAGES if name.startswith("default/")])
def test_the_slider_of_a_lesson_on_the_default_moves(page, name):
    page.goto((SITE / f"{name}.html").as_uri())
    box = page.locator(".hs-sliders")
    handle, picture = box.get_by_role("slider"), box.locator("div[role=img]")
    handle.press("Home")
    first = picture.screenshot()
    handle.press("End")
    assert picture.screenshot() != first


def test_static_sliders_always_describe_the_picture(page):
    page.goto((SITE / "reference/explorer.html").as_uri())
    box = page.locator(".hs-sliders", has=page.get_by_label("method"))
    picture, caption = box.locator("div[role=img]"), box.locator(".hs-caption")
    sliders = {symbol: box.get_by_role("slider", name=f"{symbol}, ") for symbol in "νtα"}
    methods = {"hybrid shrinkage": "tα", "soft thresholding": "t", "penalized least squares": "ν"}
    for method, used in methods.items():
        box.get_by_label("method").select_option(label=method)
        assert "".join(s for s, slider in sliders.items() if slider.is_enabled()) == used
        for symbol in used + used[0]:
            assert_moves_picture(sliders[symbol], picture, caption)
            for other in used:
                reading = sliders[other].evaluate("slider => slider.nextSibling.value")
                expect(caption).to_contain_text(re.compile(f"{other} = {re.escape(reading)}[,:]"))


def test_static_default(page):
    page.goto((SITE / "playground.html").as_uri())
    caption = page.locator(".hs-caption")
    expect(caption).to_contain_text("a season of 12")
    slider, picture = page.get_by_role("slider", name="resolution"), page.locator("div[role=img]")
    before = picture.screenshot()
    slider.press("End")
    assert picture.screenshot() != before
    slider.press("Home")
    page.get_by_label("noise", exact=True).select_option(label="plain")
    page.get_by_label("period", exact=True).select_option(label="no season")
    expect(caption).to_contain_text("no season; noise: plain")
