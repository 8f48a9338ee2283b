"""The live explorer, in JupyterLab and Chromium. Run with `make test-browser`."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from browsing import assert_moves_picture
from browsing import browser as browser
from browsing import page as page
from playwright.sync_api import expect

import hybridshrink as hs

pytestmark = pytest.mark.browser

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture
def lab(tmp_path):
    """The address of the playground, in a JupyterLab of its own on loopback."""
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
            yield f"{info['url']}lab/tree/playground.ipynb?token={info['token']}"
        finally:
            server.terminate()


@pytest.fixture
def playground(lab, page):
    """The playground after all its cells have run: the wine's explorer, and the data picker."""
    page.set_viewport_size({"width": 1280, "height": 2600})
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status == 'idle'", timeout=120_000)
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    outputs = page.locator(".jp-OutputArea-output > .widget-vbox")
    expect(outputs).to_have_count(2, timeout=120_000)
    yield outputs.all()
    page.goto("about:blank")


def test_the_controls(playground, page):
    widget, _ = playground
    picture, code = widget.locator(".widget-image"), widget.locator("code")

    def assert_rests_at(text):
        expect(code).to_contain_text(text, timeout=60_000)
        page.wait_for_timeout(1500)  # Time for a slider that moves by itself to do so
        expect(code).to_contain_text(text)

    def slider(symbol):
        return widget.locator(".widget-slider", has_text=f"{symbol}, ")

    assert_rests_at("hs.fit(sales)")
    dial = widget.locator(".widget-slider", has_text="resolution, in months").locator(
        ".noUi-handle"
    )
    dial.press("ArrowRight")
    assert_rests_at("hs.fit(sales, resolution=")
    dial.press("ArrowLeft")
    assert_rests_at("hs.fit(sales)")
    widget.get_by_label("noise").select_option("plain")
    assert_rests_at("hs.fit(sales, noise='plain')")
    widget.get_by_label("period").fill("12")
    widget.get_by_label("period").press("Enter")
    assert_rests_at("period=12")
    widget.get_by_label("season").uncheck()
    assert_rests_at("period=False")
    widget.get_by_label("season").check()
    widget.get_by_label("noise").select_option("learn it")

    widget.get_by_label("method").select_option("hybrid shrinkage")
    assert_rests_at("hs.fit(sales, method='hs')")
    expect(slider("ν").locator(".noUi-target")).to_have_attribute("disabled", "true")
    expect(widget).to_contain_text("To move ν, set method to “penalized least squares”.")
    if target := os.environ.get("EXPLORER_PICTURE"):
        widget.screenshot(path=target, style=".Toastify { display: none }")
    for symbol in "qtα":
        assert_moves_picture(slider(symbol).locator(".noUi-handle"), picture, code)
    widget.get_by_label("show the default").uncheck()
    expect(widget.locator(".hs-legend")).not_to_contain_text("default")
    widget.get_by_role("button", name="Adaptive choice").click()
    assert_rests_at("hs.fit(sales, method='hs')")
    widget.get_by_label("method").select_option("penalized least squares")
    widget.get_by_label("order").select_option("2")
    assert_rests_at("method='pls', order=2")
    assert_moves_picture(slider("ν").locator(".noUi-handle"), picture, code)


def upload(picker, file):
    with picker.page.expect_file_chooser() as chooser:
        picker.get_by_role("button", name="Your file").click()
    chooser.value.set_files(file)


def assert_shows(picker, text):
    expect(picker).to_contain_text(text, timeout=180_000)


def test_files_of_each_kind_and_size(playground, tmp_path):
    _, picker = playground
    picker.get_by_label("data", exact=True).select_option("Smooth")
    assert_shows(picker, "datasets.smooth()")

    hs.datasets.very_wiggly().to_csv(file := tmp_path / "nbs" / "beside.csv", index=False)
    upload(picker, file)
    assert_shows(picker, "hs.fit('y', 'x', data=hs.read_table('beside.csv'))")
    picker.get_by_label("y", exact=True).select_option("mean")
    assert_shows(picker, "hs.fit('mean', 'x'")

    with (file := tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(101_000_000)
    upload(picker, file)
    expect(picker.get_by_role("alert")).to_contain_text(re.compile("huge.csv.*100 MB"))
    expect(picker.locator("code")).to_have_count(0)

    days, noise = pd.date_range("2020", periods=90), np.random.default_rng(0).normal(size=90)
    pd.DataFrame({"day": days, "flow": noise}).to_parquet(file := tmp_path / "river.parquet")
    upload(picker, file)
    assert_shows(picker, "hs.fit('flow', 'day', data=hs.read_table(YOUR_FILE_PATH))  # Fill in")
    assert_shows(picker, "resolution, in days")

    # The code names a file only if it equals the upload, so no piece was lost or out of order.
    readings = np.random.default_rng(0).normal(size=(7000, 100))
    pd.DataFrame(readings).add_prefix("s").to_csv(file := tmp_path / "nbs/large.csv", index=False)
    assert file.stat().st_size > 13e6
    upload(picker, file)
    assert_shows(picker, "hs.fit('s0', data=hs.read_table('large.csv'))")


# The ratio of WCAG 2, between an element's text and the nearest background
CONTRAST = """element => {
    const parts = colour => colour.match(/[\\d.]+/g).map(Number);
    const linear = v => (v /= 255) <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4;
    const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b);
    const ground = node => parts(getComputedStyle(node).backgroundColor);
    let behind = element;
    while (ground(behind)[3] === 0) behind = behind.parentElement;
    const pair = [parts(getComputedStyle(element).color), ground(behind)].map(c => light(c) + 0.05);
    return Math.max(...pair) / Math.min(...pair);
}"""


def test_files_with_faults_in_the_dark_theme(playground, page, tmp_path):
    widget, picker = playground
    page.evaluate(
        "jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})"
    )
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false", timeout=60_000)
    weights = [f"{70 + k % 7 / 3:.1f} kg" for k in range(40)]
    table = pd.DataFrame({"id": range(1, 41), "weight": weights})
    table.to_csv(file := tmp_path / "people.csv", index=False)
    upload(picker, file)
    assert_shows(picker, "Column 'weight' holds text, such as '70.0 kg'")
    expect(picker.locator("code")).to_have_count(0)
    for text in picker.get_by_role("alert").first, widget.locator(".hs-legend"):
        assert text.evaluate(CONTRAST) > 4.5

    picker.get_by_label("y", exact=True).select_option("id")
    assert_shows(picker, "hs.fit('id'")
    picker.get_by_label("sheet").fill("Summary")
    picker.get_by_label("sheet").press("Enter")
    assert_shows(picker, "no sheet 'Summary'")
    expect(picker.get_by_label("y", exact=True)).to_be_disabled()
    expect(picker.locator("code")).to_have_count(0)
