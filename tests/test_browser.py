"""The built site and the live explorer in Chromium. Run with `make test-browser`."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import expect, sync_playwright

import hybridshrink as hs
from tools.build_site import notebooks

pytestmark = pytest.mark.browser

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "_site"
PAGES = [path.with_suffix("").as_posix() for path in notebooks()]


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "Install Chromium, so that `chromium` is on the path."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


@pytest.fixture(scope="module")
def site():
    """The site's address on loopback, in a subfolder as on GitHub Pages."""
    handler = partial(SimpleHTTPRequestHandler, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{SITE.name}"
        server.shutdown()


@pytest.fixture
def page(browser):
    """A page that fails its test on a console error, and stops and reports outside requests."""
    page, faults = browser.new_page(viewport={"width": 1280, "height": 1000}), []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: urlparse(url).hostname not in (None, "127.0.0.1"), refuse)
    page.on("console", lambda line: faults.append(line.text) if line.type == "error" else None)
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    page.close()
    assert faults == []


PROSE = """main => {
    const copy = main.cloneNode(true);
    copy.querySelectorAll('pre, code, .katex, script, style').forEach(node => node.remove());
    return copy.textContent;
}"""


@pytest.mark.parametrize("name", PAGES)
def test_page(page, name):
    path = SITE / f"{name}.html"
    page.goto(path.as_uri())
    assert path.stat().st_size < 3e6

    expect(page.locator(".math:not(:has(.katex)), .katex-error")).to_have_count(0)
    prose = page.locator("main").evaluate(PROSE)
    assert [mark for mark in ("$", "\\", "```", "](", "#|") if mark in prose] == []
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")

    for link in map(urlparse, set(page.evaluate("[...document.links].map(a => a.href)"))):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            text = (target / "index.html" if target.is_dir() else target).read_text("utf-8")
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in text, link

    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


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


def test_search_shows_no_latex():
    entries = json.loads((SITE / "search.json").read_text("utf-8"))
    assert [e["href"] for e in entries if re.search(r"\\[a-z(]{2}", e["section"] + e["text"])] == []


def assert_moves_picture(handle, picture):
    sources = {picture.get_attribute("src")}
    at_start = handle.evaluate("h => +(h.value ?? h.ariaValueNow) <= +(h.min ?? h.ariaValueMin)")
    for _ in range(2):
        before, pixels = picture.get_attribute("src"), picture.screenshot()
        handle.press("ArrowRight" if at_start else "ArrowLeft")
        expect(picture).not_to_have_attribute("src", before, timeout=30_000)
        picture.evaluate("image => image.decode()")
        assert picture.screenshot() != pixels
        sources.add(picture.get_attribute("src"))
    assert len(sources) == 3


@pytest.mark.parametrize(
    ("name", "symbol"),
    [
        ("paper/pls", "ν"),
        ("paper/soft_threshold", "t"),
        ("paper/hybrid", "α"),
        *(("reference/explorer", s) for s in "νtα"),
    ],
)
def test_static_slider(page, name, symbol):
    page.goto((SITE / f"{name}.html").as_uri())
    handle = page.get_by_role("slider", name=symbol, exact=True)
    assert_moves_picture(handle, page.locator(".hs-sliders > img"))


@pytest.fixture
def lab(tmp_path):
    """The address of the explorer's notebook, in a JupyterLab of its own on loopback."""
    shutil.copytree(ROOT / "nbs", tmp_path / "nbs")
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    env = {
        **os.environ,
        **dict.fromkeys(folders, str(tmp_path)),
        "JUPYTER_TOKEN": secrets.token_hex(),
    }
    options = [
        "--ip=127.0.0.1",
        "--port=0",
        "--no-browser",
        "--allow-root",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.expose_app_in_browser=True",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path / "nbs", env=env) as server:
        try:
            deadline = time.monotonic() + 120
            while not any(tmp_path.glob("jpserver-*.html")):  # Written after the JSON file
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            info = json.loads(next(tmp_path.glob("jpserver-*.json")).read_text())
            yield f"{info['url']}lab/tree/reference/explorer.ipynb?token={info['token']}"
        finally:
            server.terminate()


def settings(**options):
    """The start of the code for an adaptive hybrid fit of the explorer page's data."""
    fit = hs.fit(hs.datasets.very_wiggly().y, method="hs", **options)
    return f"'hs', order={fit.order}, alpha={fit.alpha}, threshold={str(fit.threshold)[:8]}"


def test_live_sliders(lab, page):
    page.set_viewport_size({"width": 1280, "height": 1400})
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status == 'idle'", timeout=120_000)
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    last_prompt = page.locator(".jp-Cell", has_text="widget.fit.order").locator(".jp-InputPrompt")
    expect(last_prompt).to_contain_text(re.compile(r"\d"), timeout=60_000)
    page.locator(".jp-WindowedPanel-outer").evaluate("panel => panel.scrollTo(0, 0)")
    widget = page.locator(".widget-vbox:has(.widget-image)")
    picture, code = widget.locator(".widget-image"), widget.locator("code")

    def assert_rests_at(text):
        expect(code).to_contain_text(text, timeout=30_000)
        page.wait_for_timeout(1500)  # Time for a slider that moves by itself to do so
        expect(code).to_contain_text(text)

    assert_rests_at(settings(order=4))
    if target := os.environ.get("EXPLORER_PICTURE"):
        widget.screenshot(path=target, style=".Toastify { display: none }")
    for symbol, method in ("ν", "pls"), ("t", "st"), ("α", "hs"):
        slider = widget.locator(".widget-slider", has=page.get_by_text(symbol, exact=True))
        assert_moves_picture(slider.locator(".noUi-handle"), picture)
        expect(code).to_contain_text(f"method='{method}'")
    widget.get_by_role("button", name="Adaptive choice").click()
    assert_rests_at(settings())
    widget.get_by_label("order").select_option("2")
    assert_rests_at("method='hs', order=2")
    page.goto("about:blank")
