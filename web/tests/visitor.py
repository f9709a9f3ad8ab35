"""What the tests do on a page."""

import base64
import time
import tomllib
import zlib

PATIENCE = 240


def link_to(toml):
    """Version 1 of the link's format, as docs/browser.md gives it."""
    return "#1." + base64.urlsafe_b64encode(zlib.compress(toml.encode())).decode().rstrip("=")


def scene(page):
    return tomllib.loads(page.evaluate("armlab.scene()"))


def frames(page):
    """Waits for a few frames, however slowly they are drawn."""
    page.evaluate("async () => { for (let n = 0; n < 3; n++) await new Promise(requestAnimationFrame) }")


def click(page, x, y):
    for act in [lambda: page.mouse.move(x, y), page.mouse.down, page.mouse.up]:
        act()
        frames(page)


def eventually(is_so):
    deadline = time.monotonic() + PATIENCE
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.5)
