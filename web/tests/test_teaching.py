"""Teaching `two_ways` with the mouse, in Chromium."""

from visitor import click, eventually, frames, scene

# Where things are at 1100×640. The first button keeps a try, and then learns.
SIZE = {"width": 1100, "height": 640}
FIRST_BUTTON, FORGET_ALL, TIP, GOAL = (335, 76), (480, 76), (409, 267), (570, 330)
INNER = [(440, 262), (480, 264), (520, 275), (550, 300)]
OUTER = [(420, 295), (450, 322), (500, 335), (540, 333)]


def shown(page):
    return len(scene(page)["lane"][0]["learn"]["shown"])


def show(page, way):
    before = shown(page)
    page.mouse.move(*TIP)
    frames(page)
    page.mouse.down()
    frames(page)
    for point in [*way, GOAL]:
        page.mouse.move(*point)
        frames(page)
    page.mouse.up()
    click(page, *FIRST_BUTTON)
    eventually(lambda: shown(page) == before + 1)


def outcome(page):
    metrics = page.evaluate("armlab.run(armlab.scene())")["lanes"][0]["metrics"]
    return metrics["goals"], metrics["knocks"]


def test_one_way_is_learned_and_two_are_averaged_into_the_post(visit):
    page = visit("?scene=two_ways")
    page.set_viewport_size(SIZE)
    frames(page)
    click(page, *FORGET_ALL)
    eventually(lambda: shown(page) == 0)
    show(page, INNER)
    assert outcome(page) == (1, 0)
    show(page, OUTER)
    click(page, *FIRST_BUTTON)
    assert outcome(page)[1] >= 1
