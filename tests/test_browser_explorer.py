"""The live explorer, in JupyterLab and Chromium. Run with `make test-browser`."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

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


def test_the_playground(lab, page, tmp_path):
    page.set_viewport_size({"width": 1280, "height": 2600})
    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status == 'idle'", timeout=120_000)
    page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    outputs = page.locator(".jp-OutputArea-output > .widget-vbox")
    expect(outputs).to_have_count(2, timeout=120_000)
    widget, picker = outputs.all()
    picture, code = widget.locator(".widget-image"), widget.locator("code")

    def assert_rests_at(text):
        expect(code).to_contain_text(text, timeout=60_000)
        page.wait_for_timeout(1500)  # Time for a slider that moves by itself to do so
        expect(code).to_contain_text(text)

    def slider(symbol):
        return widget.locator(".widget-slider", has_text=f"{symbol}, ")

    assert_rests_at("hs.fit(y)")
    dial = widget.locator(".widget-slider", has_text="resolution").locator(".noUi-handle")
    dial.press("ArrowRight")
    assert_rests_at("hs.fit(y, resolution=")
    dial.press("ArrowLeft")
    assert_rests_at("hs.fit(y)")
    widget.get_by_label("noise").select_option("plain")
    assert_rests_at("hs.fit(y, noise='plain')")
    widget.get_by_label("period").fill("12")
    widget.get_by_label("period").press("Enter")
    assert_rests_at("period=12")
    widget.get_by_label("season").uncheck()
    assert_rests_at("period=False")
    widget.get_by_label("season").check()
    widget.get_by_label("noise").select_option("learn it")

    widget.get_by_label("method").select_option("hybrid shrinkage")
    assert_rests_at("hs.fit(y, method='hs')")
    expect(slider("ν").locator(".noUi-target")).to_have_attribute("disabled", "true")
    if target := os.environ.get("EXPLORER_PICTURE"):
        widget.screenshot(path=target, style=".Toastify { display: none }")
    for symbol in "qtα":
        assert_moves_picture(slider(symbol).locator(".noUi-handle"), picture, code)
    widget.get_by_label("show the default").uncheck()
    expect(widget.locator(".hs-legend")).not_to_contain_text("default")
    widget.get_by_role("button", name="Adaptive choice").click()
    assert_rests_at("hs.fit(y, method='hs', q=")
    widget.get_by_label("method").select_option("penalized least squares")
    widget.get_by_label("order").select_option("2")
    assert_rests_at("method='pls', order=2")
    assert_moves_picture(slider("ν").locator(".noUi-handle"), picture, code)

    picker.get_by_label("data", exact=True).select_option("Smooth")
    expect(picker.locator("code")).to_contain_text("datasets.smooth()", timeout=60_000)
    hs.datasets.very_wiggly().to_csv(file := tmp_path / "mine.csv", index=False)
    with page.expect_file_chooser() as chooser:
        picker.get_by_role("button", name="Your file").click()
    chooser.value.set_files(file)
    expect(picker.locator("code")).to_contain_text("read_table('mine.csv')", timeout=60_000)
    picker.get_by_label("y", exact=True).select_option("mean")
    expect(picker.locator("code")).to_contain_text("hs.fit('mean', 'x'", timeout=60_000)
    page.goto("about:blank")
