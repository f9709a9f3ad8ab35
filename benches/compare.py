"""Times armlab, MuJoCo and Pinocchio on the published robots, in one run. Start it with benches/run."""

import importlib
import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import timeit
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

PUBLISHED = Path(sysconfig.get_path("purelib")) / "cmeel.prefix/share/example-robot-data/robots"
ROBOTS = {
    "UR5": PUBLISHED / "ur_description/urdf/ur5_robot.urdf",
    "SO-101": PUBLISHED / "so_arm_description/urdf/so101.urdf",
    "Panda": PUBLISHED / "panda_description/urdf/panda.urdf",
}
# Each peer is called once for this many states or steps, so Python's own time does not count.
BATCH = 20_000
# Ours and theirs.
RATIOS = [
    ("inverse_us", "pinocchio_inverse_us"),
    ("forward_us", "pinocchio_forward_us"),
    ("exact_tick_us", "mujoco_rk4_us"),
    ("rapier_tick_us", "rapier_bare_us"),
    ("lagrange_extra_us", "rapier_bare_us"),
]
EXCITE = """
world = { engine = "exact", ghost = false }
task.kind = "excite"
reality.payload = 1
"""


def microseconds_each(function: Any, *arguments: Any) -> float:
    return 1e6 * min(timeit.repeat(lambda: function(*arguments), number=1, repeat=7)) / BATCH


def time_pinocchio(urdf: Path) -> dict[str, float]:
    pinocchio, numpy = importlib.import_module("pinocchio"), importlib.import_module("numpy")
    model = pinocchio.buildModelFromUrdf(str(urdf))
    random = numpy.random.default_rng(0)
    arguments = [1, pinocchio.ModelPool(model, 1), *(random.uniform(-1, 1, (BATCH, model.nv)).T for _ in range(3))]
    return {
        "pinocchio_inverse_us": microseconds_each(pinocchio.rneaInParallel, *arguments),
        "pinocchio_forward_us": microseconds_each(pinocchio.abaInParallel, *arguments),
    }


def mujoco_model(urdf: Path) -> Any:
    """A limp arm with no shapes and no limits: the least that MuJoCo can be asked to do."""
    mujoco = importlib.import_module("mujoco")
    tree = ElementTree.parse(urdf).getroot()
    for link in tree.iter("link"):
        link[:] = [part for part in link if part.tag == "inertial"]
    model = mujoco.MjModel.from_xml_string(ElementTree.tostring(tree, encoding="unicode"))
    model.opt.integrator = mujoco.mjtIntegrator.mjINT_RK4
    model.opt.disableflags |= mujoco.mjtDisableBit.mjDSBL_CONSTRAINT
    model.opt.timestep = 0.001
    model.dof_damping.fill(0.01)
    return model


def time_mujoco(urdf: Path) -> dict[str, float]:
    mujoco, model = importlib.import_module("mujoco"), mujoco_model(urdf)
    return {"mujoco_rk4_us": microseconds_each(mujoco.mj_step, model, mujoco.MjData(model), BATCH)}


def cost(armlab: str, *arguments: object, tries: int = 3) -> str:
    """A whole command's least wall time, and its peak memory."""
    command, times, peak = [armlab, *map(str, arguments)], [], 0
    for _ in range(tries):
        began = timeit.default_timer()
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = status
        if status != 0:
            raise SystemExit(f"armlab {arguments} failed")
        times.append(timeit.default_timer() - began)
        peak = max(peak, usage.ru_maxrss)
    return f"{1e3 * min(times):.0f} ms, {peak / 1024:.0f} MB"


def commands(armlab: str, folder: Path) -> list[list[str]]:
    scene, out = folder / "excite.toml", folder / "out"
    scene.write_text(f"robot.source = '{ROBOTS['UR5']}'\n{EXCITE}")
    instant = ["run", "hand_race", "--set", "duration=0.001"]
    meshes = [*instant, "--set", f"robot.source={ROBOTS['SO-101']}"]
    fit = ["fit", ROBOTS["UR5"], out / "main.csv", "--out", folder / "fitted.urdf"]
    return [
        ["Start: the hand race for one tick", cost(armlab, *instant)],
        ["The same with the published SO-101's meshes", cost(armlab, *meshes)],
        ["The whole hand race", cost(armlab, "run", "hand_race")],
        ["`run --out` of a UR5 for 10 s", cost(armlab, "run", scene, "--out", out, "--set", "duration=10")],
        ["The same for 100 s", cost(armlab, "run", scene, "--out", out, "--set", "duration=100")],
        ["`fit` to that 100,000-row log", cost(armlab, *fit, tries=1)],
    ]


def show(header: list[str], rows: list[list[str]]) -> None:
    for cells in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(cells), "|")
    print()


def main(armlab: str) -> None:
    # First, while this process is small: a child's peak memory starts from its parent's.
    with tempfile.TemporaryDirectory() as folder:
        show(["Command", "Time and peak memory"], commands(armlab, Path(folder)))
    figures = [
        json.loads(subprocess.check_output([armlab, "bench", urdf])) | time_pinocchio(urdf) | time_mujoco(urdf)
        for urdf in ROBOTS.values()
    ]
    show(["Figure", *ROBOTS], [[name, *(f"{robot[name]:.4g}" for robot in figures)] for name in figures[0]])
    ratios = [[f"{a} / {b}", *(f"{robot[a] / robot[b]:.2f}" for robot in figures)] for a, b in RATIOS]
    show(["Ratio", *ROBOTS], ratios)


if __name__ == "__main__":
    main(sys.argv[1])
