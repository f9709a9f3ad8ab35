"""Requires that armlab and ROS's xacro give the same text for each case, or that both refuse it."""

import contextlib
import io
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from xacro_cases import Case, Grammar
from xacrodoc import XacroDoc  # type: ignore[import-untyped]

ROBOTS = Path(__file__).resolve().parent.parent / "assets" / "robots"
BATCH = 40
# The last digits of these depend on the C library, in Python too.
INEXACT = re.compile(r"erf|gamma|a(sin|cos|tan)h")
NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?)")
# What docs/robots.md says that armlab refuses, though ROS has a value.
KNOWN_REFUSAL = re.compile(r"the limit of|to the power of|cannot place `nan`")


def write(cases: list[Case], folder: Path) -> Path:
    """A robot with a joint for each case, which is named by it."""
    parts = [f'<xacro:property name="folder" value={quoteattr(str(folder))}/><link name="l0"/>']
    parts.append('<xacro:property name="left" value="{"/><xacro:property name="right" value="}"/>')
    for i, case in enumerate(cases):
        (folder / "y.yaml").write_text(case.yaml)
        parts.append(f'{case.before}<link name="l{i + 1}"/><joint name={quoteattr(f"{i}:{case.shown}:")}')
        parts.append(f'type="continuous"><parent link="l{i}"/><child link="l{i + 1}"/></joint>')
    file = folder / "case.xacro"
    file.write_text(f'<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">{" ".join(parts)}</robot>')
    return file


def by_ros(case: Case, folder: Path) -> str | None:
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            urdf = XacroDoc.from_file(write([case], folder), walk_up=False, max_runs=3).to_urdf_string()
    except Exception:
        return None
    return ElementTree.fromstring(urdf).findall("joint")[0].attrib["name"].partition(":")[2]


def run(armlab: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([armlab, *arguments], capture_output=True, text=True, timeout=60)
    assert done.returncode in (0, 2), done.stderr
    return done


def agree(case: Case, ours: str, theirs: str) -> bool:
    if ours == theirs or not INEXACT.search(case.shown):
        return ours == theirs
    a, b = NUMBER.split(ours), NUMBER.split(theirs)
    pairs = zip(a[1::2], b[1::2], strict=True)
    return a[::2] == b[::2] and all(math.isclose(float(x), float(y), rel_tol=1e-12) for x, y in pairs)


def differences(armlab: str, batch: list[tuple[Case, str | None]], folder: Path) -> list[str]:
    done = run(armlab, "calc", write([case for case, _ in batch], folder), "--json")
    if done.returncode == 0:
        names = [name.partition(":")[2] for name in json.loads(done.stdout)["joints"]]
        return [
            f"{case}\n  armlab: {ours}\n  ROS:    {theirs}"
            for (case, theirs), ours in zip(batch, names, strict=True)
            if not ("would refuse" in done.stderr if theirs is None else agree(case, ours, theirs))
        ]
    if len(batch) > 1:
        half = len(batch) // 2
        return differences(armlab, batch[:half], folder) + differences(armlab, batch[half:], folder)
    case, theirs = batch[0]
    if theirs is None or KNOWN_REFUSAL.search(done.stderr):
        return []
    return [f"{case}\n  armlab: {done.stderr.splitlines()[0]}\n  ROS:    {theirs}"]


def compare_cases(armlab: str, seed: int, folder: Path) -> list[str]:
    grammar = Grammar(seed)
    cases = [grammar.expression() for _ in range(2500)]
    cases += [grammar.yaml() for _ in range(200)] + [grammar.properties() for _ in range(300)]
    expected = [(case, by_ros(case, folder)) for case in cases]
    with_value = sum(theirs is not None for _, theirs in expected)
    print(f"{len(cases)} cases, of which ROS refuses {len(cases) - with_value}")
    assert len(cases) / 2 < with_value < len(cases)

    # Plain expressions that have a value can share a file.
    shared: list[tuple[Case, str | None]] = []
    alone: list[tuple[Case, str | None]] = []
    for case, theirs in expected:
        (alone if theirs is None or case.before or case.yaml else shared).append((case, theirs))
    batches = [shared[at : at + BATCH] for at in range(0, len(shared), BATCH)] + [[one] for one in alone]
    return [difference for batch in batches for difference in differences(armlab, batch, folder)]


def compare_built_ins(armlab: str, folder: Path) -> list[str]:
    robots = [file for file in sorted(ROBOTS.glob("*.xacro")) if "name" in ElementTree.parse(file).getroot().attrib]
    print(f"{len(robots)} built-in robots")
    assert robots
    found = []
    for robot in robots:
        urdf = folder / f"{robot.stem}.urdf"
        urdf.write_text(XacroDoc.from_file(robot, walk_up=False).to_urdf_string())
        joints = json.loads(run(armlab, "calc", urdf, "--json").stdout)["joints"]
        pose = ",".join(str(0.01 * (i + 1)) for i in range(len(joints)))
        # Where a scene has the robot's name, `check` reports on that first.
        for command, *options in (["calc", "--json", f"--q={pose}"], ["check"]):
            ours, theirs = (run(armlab, command, source, *options) for source in (robot.stem, urdf))
            if ours.returncode != 0 or theirs.returncode != 0 or not ours.stdout.endswith(theirs.stdout):
                found.append(f"`armlab {command} {robot.stem}` differs after ROS's xacro\n{ours.stderr}")
    return found


def main(armlab: str, seed: str = "0") -> None:
    armlab = str(Path(armlab).resolve())
    os.chdir(ROBOTS)  # where xacrodoc looks for their includes
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        found = compare_built_ins(armlab, Path(folder)) + compare_cases(armlab, int(seed), Path(folder))
    print(*found[:40], f"{len(found)} differences", sep="\n")
    sys.exit(1 if found else 0)


if __name__ == "__main__":
    main(*sys.argv[1:])
