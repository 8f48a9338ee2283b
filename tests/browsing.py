"""What the tests in Chromium share."""

import shutil
from urllib.parse import urlparse

import pytest
from playwright.sync_api import expect, sync_playwright


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "Install Chromium, so that `chromium` is on the path."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-quic"])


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


IN_LOWER_HALF = """h =>
    2 * (h.value ?? h.ariaValueNow) < +(h.min ?? h.ariaValueMin) + +(h.max ?? h.ariaValueMax)"""


def assert_moves_picture(handle, picture, caption):
    low = handle.evaluate(IN_LOWER_HALF)
    pictures = {picture.screenshot()}
    for _ in range(2):
        before = caption.inner_text()
        handle.press("ArrowRight" if low else "ArrowLeft")
        expect(caption).not_to_have_text(before, use_inner_text=True, timeout=30_000)
        pictures.add(picture.screenshot())
    assert len(pictures) == 3
