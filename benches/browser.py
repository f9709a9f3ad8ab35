"""The race in Chromium, beside the desktop's. Both run one lane after the other, on one core."""

import functools
import http.server
import importlib
import os
import shutil
import tempfile
import threading
import timeit
from pathlib import Path
from typing import Any

from measure import SCALES, Cost, cost, pair, show, written

FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]
# Notes each WebAssembly memory as it is made. It never shrinks, so its size is its peak.
SPY = """for (const name of ["instantiate", "instantiateStreaming"]) {
  const make = WebAssembly[name];
  WebAssembly[name] = async (...given) => {
    const made = await make(...given);
    self.memory = (made.instance ?? made).exports.memory;
    return made;
  };
}"""


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: Any, **__: Any) -> None:
        pass


def on_the_desktop(scene: Path) -> Cost:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    least = min(cost("run", scene, "--json") for _ in range(2))
    os.sched_setaffinity(0, cores)
    return least


def in_chromium(site: str, scenes: list[Path]) -> list[Cost]:
    playwright = importlib.import_module("playwright.sync_api")
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=site))
    with server, playwright.sync_playwright() as driver:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        # With no graphics card, a larger window would take the cores to draw.
        page = browser.new_page(viewport={"width": 320, "height": 240})
        page.add_init_script(SPY)
        page.goto(f"http://127.0.0.1:{server.server_port}/?scene=forward_kinematics")
        page.wait_for_function("window.armlab?.ready", timeout=240_000)
        costs: list[Cost] = []
        for scene in scenes:
            run = functools.partial(page.evaluate, "toml => armlab.run(toml)", scene.read_text())
            seconds = min(timeit.repeat(run, number=1, repeat=2 if costs else 4))
            costs.append(Cost(seconds, page.evaluate("memory.buffer.byteLength") / 2**20))
        browser.close()
        server.shutdown()
    return costs


def main() -> None:
    site = os.environ.get("ARMLAB_WEB")
    if not site:
        print("The browser is not timed, as ARMLAB_WEB is not set.\n")
        return
    race = Path(__file__).parents[1].joinpath("scenes/hand_race.toml").read_text()
    with tempfile.TemporaryDirectory() as folder:
        longer = {scale: race.replace("duration = 12.0", f"duration = {12 * scale}") for scale in SCALES}
        scenes = [written(Path(folder, f"{scale}.toml"), text) for scale, text in longer.items()]
        rows = [pair("Desktop", [on_the_desktop(it) for it in scenes]), pair("Chromium", in_chromium(site, scenes))]
    show(["The race, on one core", "s", "MB"], rows)


if __name__ == "__main__":
    main()
