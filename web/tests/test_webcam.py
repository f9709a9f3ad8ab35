"""A hand at the webcam, with Chromium's fake camera. `ARMLAB_HAND` may name a photograph of an open hand."""

import os
from pathlib import Path

import pytest
from PIL import Image
from visitor import eventually, frames, scene

pytestmark = pytest.mark.skipif(not Path(os.environ["ARMLAB_WEB"], "webcam").exists(), reason="the site has no tracker")
# A hand of this size at x, y. Only the wrist and two knuckles count.
HAND = """self.hand = (x, y, size) => Array.from({ length: 21 }, (_, index) => {
  const [across, down] = { 0: [0, 2], 5: [-1, -1], 17: [1, -1] }[index] ?? [0, 0];
  return { x: x + size * across, y: y + size * down, z: 0 };
});"""
# In place of the tracker: it finds whatever is in `hands`.
TRACKER = """self.hands = [];
self.Worker = class {
  postMessage(picture) {
    picture.close();
    setTimeout(() => this.onmessage({ data: { hands, seconds: 0.04 } }));
  }
  terminate() {}
};"""
FOLLOW = """async (pictures) => {
  const follower = new (await import("./palm.js")).PalmFollower();
  return pictures.map((hands, n) => (follower.see(hands.map((it) => hand(...it)), n / 30, 1), follower.palm));
}"""


@pytest.fixture
def flags(request, tmp_path):
    if "no_camera" in request.node.name:
        return ["--use-fake-device-for-media-stream=device-count=0", "--use-fake-ui-for-media-stream"]
    answer = "--deny-permission-prompts" if "refused" in request.node.name else "--use-fake-ui-for-media-stream"
    if "photograph" not in request.node.name:
        return ["--use-fake-device-for-media-stream", answer]
    if "ARMLAB_HAND" not in os.environ:
        pytest.skip("ARMLAB_HAND is not set")
    picture = Image.new("RGB", (640, 480), "white")
    picture.paste(Image.open(os.environ["ARMLAB_HAND"]).resize((240, 240), Image.LANCZOS), (20, 120))
    y, cb, cr = picture.convert("YCbCr").split()
    planes = y.tobytes() + cb.reduce(2).tobytes() + cr.reduce(2).tobytes()
    (tmp_path / "hand.y4m").write_bytes(b"YUV4MPEG2 W640 H480 F2:1 Ip A1:1 C420jpeg\nFRAME\n" + planes)
    return ["--use-fake-device-for-media-stream", answer, f"--use-file-for-fake-video-capture={tmp_path / 'hand.y4m'}"]


def news(page):
    return page.evaluate("JSON.parse(armlabPage.webcam())")


def test_the_palm_is_mirrored_steady_prompt_and_always_the_same_hands(visit):
    page = visit("?scene=forward_kinematics", script=HAND)

    def palms(pictures):
        return page.evaluate(FOLLOW, pictures)

    assert palms([[[0.325, 0.325, 0.05]]])[0] == pytest.approx([0.5, 0.5, 0])
    # A child's hand, and an adult's, come 15 % of the way to the camera.
    for size in [0.03, 0.06]:
        assert palms([[[0.5, 0.5, size]]] + 60 * [[[0.5, 0.5, size / 0.85]]])[-1][2] == pytest.approx(0.5, abs=1e-3)
    trembling = palms([[[0.5 + 0.003 * (-1) ** n, 0.5, 0.05]] for n in range(60)])
    assert max(abs(palm[0]) for palm in trembling[30:]) < 0.3 * 0.003 / 0.35
    # At half a picture a second, it is less than one frame behind.
    swept = palms([[[0.8 - n / 60, 0.5, 0.05]] for n in range(31)])
    assert 0 < 0.2 / 0.35 - swept[-1][0] < 1 / 60 / 0.35
    player, other = [0.2, 0.5, 0.05], [0.8, 0.5, 0.07]
    crowd = palms([[player], [other, player], [other], [other], [player, other]] + 12 * [[]])
    assert all(palm[0] > 0.8 for palm in crowd[:10]) and crowd[-1] is None


def test_the_hand_reaches_in_and_withdraws_and_its_moves_are_in_the_scene(visit):
    page = visit("?scene=hand_race&set=duration=600&webcam", script=HAND + TRACKER)
    page.evaluate("hands = [hand(0.5, 0.5, 0.05)]")
    page.wait_for_function("armlab.hand()?.[0] > 0.7")
    page.evaluate("hands = [hand(0.5, 0.5, 0.06)]")
    page.wait_for_function("armlab.hand()[0] < 0.5")
    page.evaluate("document.querySelector('video').srcObject.getTracks()[0].dispatchEvent(new Event('ended'))")
    eventually(lambda: "moves" in scene(page)["hand"][0])
    moves = scene(page)["hand"][0]["moves"]
    assert min(move[1] for move in moves) < 0.5 and moves[-1][1:] == scene(page)["hand"][0]["from"]
    assert news(page)["state"] == "unplugged" and page.evaluate("armlab.hand()") is None
    assert "webcam" in page.evaluate("location.search") and "webcam" not in page.evaluate("armlab.link()")


@pytest.mark.parametrize("state", ["no_camera", "refused"])
def test_the_stand_goes_on_without_a_picture(visit, server, state):
    page = visit("?kiosk&webcam")
    eventually(lambda: news(page)["state"] == state)
    frames(page)
    assert page.locator("#cover").is_hidden() and not any("webcam/" in path for path in server.asked)


def test_the_tracker_loads_only_when_asked_for_and_then_needs_no_network(visit, server):
    page = visit("?scene=forward_kinematics")
    page.evaluate("navigator.serviceWorker.ready")
    assert not any("webcam/" in path for path in server.asked)
    page.evaluate("armlabPage.switchWebcam(true)")
    eventually(lambda: page.evaluate("caches.match('webcam/hands.js').then(Boolean)"))
    server.shutdown()
    server.server_close()
    page = visit("?scene=forward_kinematics&webcam")
    eventually(lambda: "seconds" in news(page))
    page.evaluate("self.track = document.querySelector('video').srcObject.getTracks()[0]")
    page.evaluate("armlabPage.switchWebcam(false)")
    assert page.evaluate("track.readyState") == "ended"


def test_a_photograph_of_a_hand_on_the_cameras_left_is_a_palm_on_the_right(visit):
    page = visit("?scene=forward_kinematics&webcam")
    eventually(lambda: news(page)["palm"])
    assert news(page)["palm"][0] > 0.6
