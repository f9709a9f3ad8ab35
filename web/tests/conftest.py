"""The site in `ARMLAB_WEB`, on a plain file server, and Chromium to visit it with."""

import functools
import http.server
import os
import shutil
import threading

import pytest
from playwright.sync_api import sync_playwright
from visitor import PATIENCE

FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]


class Noting(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        self.server.asked.append(self.path)


@pytest.fixture
def server():
    handler = functools.partial(Noting, directory=os.environ["ARMLAB_WEB"])
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def flags():
    """Chromium's. A test may have more."""
    return []


@pytest.fixture
def visit(server, flags):
    """Opens an address, in the first tab unless told, after running any `script`. No error may reach its console."""
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS + flags)
        context = browser.new_context(viewport={"width": 1280, "height": 720})
        context.set_default_timeout(1000 * PATIENCE)
        context.add_init_script("if (navigator.storage) navigator.storage.persist = async () => self.persisted = true")

        def go(address, tab=0, script=""):
            context.add_init_script(script or ";")
            while len(context.pages) <= tab:
                page = context.new_page()
                page.on("pageerror", lambda error: errors.append(str(error)))
                page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
            page = context.pages[tab]
            page.goto("about:blank")
            page.goto(address if address.startswith("http") else f"http://127.0.0.1:{server.server_port}/{address}")
            page.wait_for_function("window.armlab?.ready")
            return page

        yield go
        browser.close()
    assert not errors
