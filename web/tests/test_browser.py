"""The browser build in real Chromium, as a student meets it. `.ci/web` runs this."""

import base64
import io
import json
import os
import subprocess
import tomllib
import zipfile
import zlib

import pytest
from PIL import Image, ImageStat
from visitor import click, eventually, frames, link_to, scene

ARMLAB = os.environ["ARMLAB"]
# Where things are in `overshoot`, at 1280×720.
QUESTION, ANSWER_BOX, KP_SLIDER = (228, 173), (150, 255), (240, 403)
FILE_MENU, SAVE_THE_COURSE = (258, 16), (330, 134)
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
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""


def drop(page, name, content):
    page.evaluate(DROP, [name, list(content)])


def held_in(address):
    return zlib.decompress(base64.urlsafe_b64decode(address.split("#1.")[1] + "==")).decode()


def notebook(page):
    return json.loads(page.evaluate("localStorage.getItem('armlab/course.json')") or "{}")


def answer(page):
    return scene(page)["lesson"].get("student", {}).get("answer")


def drag_kp(page):
    """In `overshoot`. It pauses the run too, which spares the processor."""
    page.keyboard.press("Space")
    click(page, *QUESTION)
    click(page, *KP_SLIDER)
    eventually(lambda: scene(page)["controller"]["kp"][0] > 2)


def write_answer(page, text):
    click(page, *QUESTION)
    click(page, *ANSWER_BOX)
    # Half of it comes as keys, and half as from an input method.
    page.keyboard.type(text[:2])
    frames(page)
    page.keyboard.insert_text(text[2:])
    eventually(lambda: answer(page) == text)
    frames(page)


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
    drop(page, "dropped.urdf", URDF.encode())
    eventually(lambda: scene(page)["robot"]["source"].endswith("dropped.urdf"))
    assert scene(visit(page.url))["robot"]["source"].endswith("dropped.urdf")


def test_a_file_that_does_not_load_leaves_its_good_namesake_stored(visit):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr("dropped.urdf", URDF)
    page = visit("?scene=forward_kinematics")
    drop(page, "arm.zip", archive.getvalue())
    eventually(lambda: scene(page)["robot"]["source"] == "arm/dropped.urdf")
    for name, broken in [("arm.zip", archive.getvalue()[:40]), ("arm/dropped.urdf", b"<robot")]:
        drop(page, name, broken)
        frames(page)
    assert scene(visit(page.url))["robot"]["source"] == "arm/dropped.urdf"


def test_a_teachers_link_leaves_the_students_work_and_no_address_holds_an_answer(visit):
    page = visit("?scene=overshoot")
    drag_kp(page)
    write_answer(page, "mine")
    kp = scene(page)["controller"]["kp"]
    for private in ["mine", "student", scene(page)["lesson"]["answer"][:20]]:
        assert private not in held_in(page.url)
        assert private not in held_in(page.evaluate("armlab.link()"))
    assert page.evaluate("window.persisted")
    assert answer(visit(page.url)) == "mine"

    page = visit("?scene=overshoot&set=controller.kp.0=0.5")
    assert scene(page)["controller"]["kp"][0] == 0.5
    page.keyboard.press("PageDown")
    eventually(lambda: "overshoot" not in page.evaluate("location.href"))
    page.keyboard.press("PageUp")
    eventually(lambda: "overshoot" in page.evaluate("location.href"))
    assert (scene(page)["controller"]["kp"], answer(page)) == (kp, "mine")
    assert len(notebook(page)["versions"]) == 2


def test_two_tabs_keep_each_others_work_and_a_saved_course_brings_it_back(visit):
    one = visit("?scene=overshoot")
    one.keyboard.press("Space")
    other = visit("?scene=overshoot", tab=1)
    drag_kp(other)
    kp = scene(other)["controller"]["kp"]
    other.close()
    write_answer(one, "mine")
    page = visit("?scene=overshoot")
    assert (scene(page)["controller"]["kp"], answer(page)) == (kp, "mine")

    page.keyboard.press("Space")
    click(page, *FILE_MENU)
    with page.expect_download() as download:
        click(page, *SAVE_THE_COURSE)
    assert download.value.suggested_filename == "armlab-course.json"
    saved = download.value.path().read_bytes()
    page.evaluate("localStorage.clear()")
    page = visit("?scene=overshoot")
    assert answer(page) is None
    drop(page, download.value.suggested_filename, saved)
    eventually(lambda: (scene(page)["controller"]["kp"], answer(page)) == (kp, "mine"))


def test_after_one_visit_it_needs_no_network(visit, server):
    page = visit("?scene=overshoot")
    page.evaluate("navigator.serviceWorker.ready")
    server.shutdown()
    server.server_close()
    assert "damper" in scene(visit("?scene=damping"))["title"]
