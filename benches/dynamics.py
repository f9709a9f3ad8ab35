"""Dynamics and whole ticks, beside Pinocchio's and MuJoCo's."""

import importlib
import tempfile
import time
import timeit
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from measure import ROBOTS, bench, chain, row, show

# Each peer is called once for this many states or steps, so Python's own time does not count.
BATCH = 1000
ROWS = {
    "Inverse dynamics": "inverse_us",
    "Pinocchio's RNEA": "pinocchio_inverse_us",
    "Forward dynamics": "forward_us",
    "Pinocchio's ABA": "pinocchio_forward_us",
    "An `exact` tick": "exact_tick_us",
    "MuJoCo's RK4 step": "mujoco_rk4_us",
    "A Rapier tick": "rapier_tick_us",
    "Rapier's bare step": "rapier_bare_us",
    "A Rapier tick of one substep": "rapier_one_substep_tick_us",
    '`dynamics = "lagrange"` adds': "lagrange_extra_us",
}


def microseconds_each(function: Any, *arguments: Any) -> float:
    return 1e6 * min(timeit.repeat(lambda: function(*arguments), timer=time.process_time, number=1, repeat=30)) / BATCH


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


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        robots = {**ROBOTS, "60 joints": chain(Path(folder), 60)}
        figures = [
            bench("dynamics", urdf) | time_pinocchio(urdf) | bench("ticks", urdf) | time_mujoco(urdf)
            for urdf in robots.values()
        ]
    show(["µs", *robots], [row(name, (robot.get(key) for robot in figures)) for name, key in ROWS.items()])


if __name__ == "__main__":
    main()
