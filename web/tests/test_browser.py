"""The browser build in real Chromium, as a student meets it. `.ci/web` runs this."""

import base64
import functools
import http.server
import io
import json
import os
import shutil
import subprocess
import threading
import time
import tomllib
import zlib

import pytest
from PIL import Image, ImageStat
from playwright.sync_api import sync_playwright

ARMLAB = os.environ["ARMLAB"]
FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]
PATIENCE = 240
URDF = """<robot name="dropped"><link name="base"/>
<link name="rod"><inertial><origin xyz="0.2 0 0"/><mass value="1"/>
<inertia ixx="0.01" iyy="0.02" izz="0.02"/></inertial>
<visual><origin xyz="0.2 0 0"/><geometry><box size="0.4 0.05 0.05"/></geometry></visual></link>
<joint name="hinge" type="continuous"><parent link="base"/><child link="rod"/><axis xyz="0 1 0"/></joint></robot>"""
GAIN = """title = "Test"
duration = 2
world.engine = "exact"
robot.source = "slider"
task = { kind = "step", to = 0.1 }
controller = { kind = "pid", kp = 100, kd = 20 }
view.slider = [{ key = "controller.kp", min = 0, max = 1000 }]
"""
DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "dropped.urdf"));
  dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    handler = functools.partial(Quiet, directory=os.environ["ARMLAB_WEB"])
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def visit(server):
    """Opens an address, always in one page. No error may reach its console."""
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.set_default_timeout(1000 * PATIENCE)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)

        def go(address):
            page.goto("about:blank")
            page.goto(address if address.startswith("http") else f"http://127.0.0.1:{server.server_port}/{address}")
            page.wait_for_function("window.armlab?.ready")
            return page

        yield go
        browser.close()
    assert not errors


def link_to(toml):
    """Version 1 of the link's format, as docs/browser.md gives it."""
    return "#1." + base64.urlsafe_b64encode(zlib.compress(toml.encode())).decode().rstrip("=")


def scene(page):
    return tomllib.loads(page.evaluate("armlab.scene()"))


def eventually(is_so):
    deadline = time.monotonic() + PATIENCE
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.5)


def test_a_lesson_is_as_bright_as_on_the_desktop(visit, tmp_path):
    def brightness(file):
        return ImageStat.Stat(Image.open(file).convert("L").crop((480, 120, 900, 420))).mean[0]

    view = [ARMLAB, "view", "forward_kinematics", "--screenshot", tmp_path / "desktop.png"]
    subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1280x720x24", *view], check=True)
    page = visit("?scene=forward_kinematics")
    assert brightness(io.BytesIO(page.screenshot())) == pytest.approx(brightness(tmp_path / "desktop.png"), rel=0.1)


def test_a_dragged_slider_changes_the_result_and_travels_in_the_link(visit, tmp_path):
    def overshoot(summary):
        return summary["lanes"][0]["metrics"]["overshoot_percent"]

    page = visit(link_to(GAIN))
    before = overshoot(page.evaluate("armlab.run(armlab.scene())"))

    def drag():
        for move, *where in [("move", 42, 95), ("down",), ("move", 130, 95), ("move", 220, 95), ("up",)]:
            getattr(page.mouse, move)(*where)
            page.wait_for_timeout(700)
        return scene(page)["controller"]["kp"] > 500

    eventually(drag)
    after = overshoot(page.evaluate("armlab.run(armlab.scene())"))
    assert after > before + 10

    edited, link = page.evaluate("armlab.scene()"), page.evaluate("armlab.link()")
    assert scene(visit(link)) == tomllib.loads(edited)
    (tmp_path / "edited.toml").write_text(edited)
    desktop = subprocess.run([ARMLAB, "run", tmp_path / "edited.toml", "--json"], check=True, capture_output=True)
    assert after == pytest.approx(overshoot(json.loads(desktop.stdout)), rel=1e-9)


def test_a_dropped_urdf_loads_and_survives_a_reload(visit):
    page = visit("?scene=overshoot")
    page.evaluate(DROP, URDF)
    eventually(lambda: scene(page)["robot"]["source"].endswith("dropped.urdf"))
    assert scene(visit(page.url))["robot"]["source"].endswith("dropped.urdf")


def test_after_one_visit_it_needs_no_network(visit, server):
    page = visit("?scene=overshoot")
    page.evaluate("navigator.serviceWorker.ready")
    server.shutdown()
    server.server_close()
    assert "damper" in scene(visit("?scene=damping"))["title"]
