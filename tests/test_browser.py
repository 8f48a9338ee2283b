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
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools.site.pages import notebooks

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
def test_page(page, site, name):
    page.goto(f"{site}/{name}.html")
    assert (SITE / f"{name}.html").stat().st_size < 3e6

    expect(page.locator(".math:not(:has(.katex)), .katex-error")).to_have_count(0)
    prose = page.locator("main").evaluate(PROSE)
    assert [mark for mark in ("$", "\\", "```", "](", "#|") if mark in prose] == []
    expect(page.locator(".cell-output-stderr", has_text=re.compile(r"Warning|%\|"))).to_have_count(
        0
    )
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")

    for link in map(urlparse, set(page.evaluate("[...document.links].map(a => a.href)"))):
        if link.hostname == "127.0.0.1":
            target = ROOT / unquote(link.path).lstrip("/")
            text = (target / "index.html" if target.is_dir() else target).read_text("utf-8")
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in text, link

    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator(".math.display").evaluate_all(CUT_OFF) == []


@pytest.mark.parametrize("name", PAGES)
def test_every_figure_has_alt_text(name):
    main = BeautifulSoup((SITE / f"{name}.html").read_text("utf-8"), "html.parser").main
    for image in main.select("img"):
        text = image.get("alt", "")
        automatic = text.startswith("Figure labelled:")
        assert len(text) > 20 and (name.startswith("default/") or not automatic), (
            f"In nbs/{name}.ipynb, start the cell that draws {image['src']} with a line "
            f"`#| fig-alt: What the figure shows`. Its alt text is now {text!r}."
        )


def test_the_first_screen_says_python_and_how_to_install_and_fit(page, site):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{site}/index.html")
    for words in "for Python", "pip install", "hs.fit(":
        expect(page.locator("main").get_by_text(words).first).to_be_in_viewport(ratio=1)


def test_values_in_the_reference_can_be_pasted(page, site):
    page.goto(f"{site}/reference/reference.html")
    text = page.locator("main").inner_text()
    assert '"increasing"' in text and "troughs=False" in text
    assert re.findall("“.*?”", text) == []


def test_formulas_and_sliders_work_with_no_server(browser):
    page = browser.new_context(offline=True).new_page()
    page.goto((SITE / "paper/pls.html").as_uri())
    expect(page.locator(".math .katex").first).to_be_visible()
    box = page.locator(".hs-sliders")
    picture, caption = box.locator("div[role=img]"), box.locator(".hs-caption")
    assert_moves_picture(box.get_by_role("slider"), picture, caption)
    page.context.close()


def test_the_sidebar_lists_every_page_once(page, site):
    page.goto(f"{site}/index.html")
    links = page.locator("#quarto-sidebar li a[href]").evaluate_all("as => as.map(a => a.href)")
    links = [f"{link}index.html" if link.endswith("/") else link for link in links]
    assert sorted(links) == sorted(f"{site}/{name}.html" for name in PAGES)


@pytest.mark.parametrize("key", ["Enter", "Space"])
def test_the_sidebar_works_by_keyboard(page, site, key):
    page.goto(f"{site}/index.html")
    sidebar = page.locator("#quarto-sidebar")
    heading = sidebar.get_by_role("button", name="How to")
    sidebar.locator("a[href$='questions.html']").press("Tab")
    expect(heading).to_be_focused()
    page.keyboard.press(key)
    expect(heading).to_have_attribute("aria-expanded", "true")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("howto_files.html"))


def test_the_site_is_the_sidebar():
    searched = {e["href"].split("#")[0] for e in json.loads((SITE / "search.json").read_bytes())}
    built = {path.relative_to(SITE).as_posix() for path in SITE.rglob("*.html")}
    assert searched == built == {f"{name}.html" for name in PAGES}
    for folder in "", "guides", "paper", "default":
        for path in (ROOT / "nbs" / folder).glob("*.ipynb"):
            name = Path(folder, path.stem).as_posix()
            assert name in PAGES, f"Add {name}.ipynb to the sidebar in _quarto.yml."


def search(page, words):
    """The links that a search finds, best first."""
    if page.viewport_size["width"] < 992:
        page.locator(".quarto-search-button").click()
    page.locator(".aa-Input:visible").fill(words)
    return page.locator(".aa-Panel a.search-result-link")


@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.parametrize(
    ("words", "target"),
    [
        ("install", "getting_started"),
        ("missing values", "getting_started"),
        ("moving average", "questions"),
        ("Pinsker", "theory"),
        ("negative risk", "shrinkage"),
        ("confidence interval", "questions"),
    ],
)
def test_search(page, site, width, words, target):
    page.set_viewport_size({"width": width, "height": 700})
    page.goto(f"{site}/paper/pls.html")
    best = search(page, words).first
    expect(best).to_have_attribute("href", re.compile(f"{target}.html"))
    best.click()
    expect(page).to_have_url(re.compile(f"{target}.html"))
    expect(page.locator("main")).to_contain_text(words.split()[0], ignore_case=True)


@pytest.mark.parametrize(
    "words",
    [
        "changepoint",
        "seasonality",
        "heteroscedastic",
        "autocorrelation",
        "imputation",
        "empirical Bayes",
    ],
)
def test_search_finds_a_lesson_on_each_of_the_fields_terms(page, site, words):
    page.goto(f"{site}/paper/pls.html")
    lessons = search(page, words).and_(page.locator("[href*='default/']"))
    expect(lessons.first).to_be_visible()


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
def test_a_lessons_slider_is_near_the_top_and_moves(page, site, name, label):
    page.goto(f"{site}/paper/{name}.html")
    handle, box = page.get_by_role("slider", name=label), page.locator(".hs-sliders")
    assert handle.bounding_box()["y"] < 1000
    assert_moves_picture(handle, box.locator("div[role=img]"), box.locator(".hs-caption"))


def calls_for_a_slider(name):
    return "Slider(" in (ROOT / "nbs" / f"{name}.ipynb").read_text("utf-8")


@pytest.mark.parametrize(
    "name", [name for name in PAGES if name.startswith("default/") and calls_for_a_slider(name)]
)
def test_the_slider_of_a_lesson_on_the_default_moves(page, site, name):
    page.goto(f"{site}/{name}.html")
    boxes = page.locator(".hs-sliders").all()
    assert boxes, f"The `Slider` of nbs/{name}.ipynb is not on its page."
    for box in boxes:
        handle, picture = box.get_by_role("slider").first, box.locator("div[role=img]")
        handle.press("Home")
        first = picture.screenshot()
        handle.press("End")
        assert picture.screenshot() != first


def test_static_sliders_always_describe_the_picture(page, site):
    page.goto(f"{site}/reference/explorer.html")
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


def test_static_default(page, site):
    page.goto(f"{site}/playground.html")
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
