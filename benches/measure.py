"""What every part of benches/run shares: inputs of any size, timing a command, and showing a table."""

import json
import math
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

ARMLAB = os.environ["ARMLAB"]
FIGURES = Path(__file__).resolve().parents[1] / "docs/figures.md"
PUBLISHED = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share/example-robot-data/robots"
ROBOTS = {
    "UR5": PUBLISHED / "ur_description/urdf/ur5_robot.urdf",
    "SO-101": PUBLISHED / "so_arm_description/urdf/so101.urdf",
    "Panda": PUBLISHED / "panda_description/urdf/panda.urdf",
}
# The usual input, and one ten times as large.
SCALES = (1, 10)


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    printed: bytes = b""


def cost(*arguments: object) -> Cost:
    """Of one run of armlab. Its peak memory starts from this process's, so import nothing large beside it."""
    with tempfile.TemporaryFile() as printed, tempfile.TemporaryFile() as said:
        began = time.perf_counter()
        with subprocess.Popen([ARMLAB, *map(str, arguments)], stdout=printed, stderr=said) as child:
            _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if "--busy" in sys.argv else time.perf_counter() - began
        printed.seek(0)
        said.seek(0)
        if child.returncode != 0:
            raise SystemExit(f"armlab {' '.join(map(str, arguments))} failed:\n{said.read().decode()}")
        return Cost(seconds, usage.ru_maxrss / 1024, printed.read(4096))


def bench(part: str, source: object) -> dict[str, float]:
    """The figures that armlab measures of itself, and its peak memory meanwhile."""
    run = cost("bench", part, source)
    return {**json.loads(run.printed), "megabytes": run.megabytes}


def chain(folder: Path, joints: int, solids: int = 0) -> Path:
    """A crooked arm, each of whose links has a row of small balls."""
    ball = "<collision><origin xyz='{} 0 0'/><geometry><sphere radius='.0004'/></geometry></collision>"
    balls = "".join(ball.format(0.001 * i) for i in range(solids))
    links = "".join(
        f"<link name='{i}'><inertial><origin xyz='.05 .01 .02'/><mass value='1'/>"
        f"<inertia ixx='.02' iyy='.03' izz='.04' ixy='0' ixz='0' iyz='0'/></inertial>{balls}</link>"
        f"<joint name='j{i}' type='revolute'><parent link='{i - 1}'/><child link='{i}'/>"
        f"<origin xyz='.1 0 .05' rpy='{i} .3 0'/><limit lower='-99' upper='99' effort='1e9' velocity='99'/></joint>"
        for i in range(1, joints + 1)
    )
    return written(folder / f"chain_{joints}_{solids}.urdf", f"<robot name='chain'><link name='0'/>{links}</robot>")


def written(path: Path, text: str) -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def short(number: float) -> str:
    """To two digits, or to three from 100 up."""
    size = math.floor(math.log10(abs(number))) if number else 0
    places = (2 if size < 2 else 3) - 1 - size
    return f"{round(number, places):,.{max(places, 0)}f}"


def row(name: str, numbers: Iterable[float | None]) -> list[str]:
    return [name, *("–" if number is None else short(number) for number in numbers)]


def pair(name: str, costs: Sequence[Cost]) -> list[str]:
    """The seconds at each scale, and then the megabytes."""
    return [name, "; ".join(short(it.seconds) for it in costs), "; ".join(f"{it.megabytes:.0f}" for it in costs)]


def show(header: list[str], rows: list[list[str]]) -> None:
    """With `--write`, it also takes the place of the table in the manual whose first heading is the same."""
    lines = ["| " + " | ".join(cells) + " |\n" for cells in [header, *rows]]
    table = lines[0] + "|---" * len(header) + "|\n" + "".join(lines[1:])
    print(table, flush=True)
    if "--write" in sys.argv:
        old = re.compile(rf"^\| {re.escape(header[0])} \|.*\n(\|.*\n)+", re.MULTILINE)
        text, count = old.subn(lambda _: table, FIGURES.read_text(encoding="utf-8"))
        if count != 1:
            raise SystemExit(f"{FIGURES} must have one table that begins `{header[0]}`")
        FIGURES.write_text(text, encoding="utf-8")
