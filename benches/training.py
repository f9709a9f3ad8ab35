"""Steps a second from Python, of one UR5, of many, and of MuJoCo's. Start it with benches/run."""

import contextlib
import importlib
import os
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import gymnasium
import numpy as np
from compare import ROBOTS, mujoco_model, show

import armlab

COPIES = 256
TICK = 0.001
# Each try is this many ticks long, from a reset. The reset is not timed.
TICKS = 500
# Small torques, in N·m, on an arm with no weight: it stays away from its stops, which MuJoCo is spared.
TORQUE = 0.01
SCENE = f"robot.source = '{ROBOTS['UR5']}'\nduration = 10\nworld.gravity = [0, 0, 0]"


def rate(reset: Callable[[], object], step: Callable[[], object], arms: int, ticks: int) -> float:
    """The best of five tries."""
    steps = TICKS // ticks
    return arms * steps / min(timeit.repeat(step, reset, number=steps, repeat=5))


def one(scene: Path, engine: str, ticks: int) -> float:
    settings = {"world.engine": engine}
    env = armlab.ArmEnv(scene, action="torque", scale=TORQUE, period=ticks * TICK, settings=settings)
    action = env.action_space.sample()
    with contextlib.closing(env):
        return rate(env.reset, lambda: env.step(action), 1, ticks)


def many(scene: Path, engine: str, ticks: int) -> float:
    options = {"action": "torque", "scale": TORQUE, "period": ticks * TICK, "settings": {"world.engine": engine}}
    envs = gymnasium.make_vec("armlab/Arm-v0", COPIES, None, None, None, scene=scene, **options)
    actions = envs.action_space.sample()
    with contextlib.closing(envs):
        return rate(envs.reset, lambda: envs.step(actions), COPIES, ticks)


def rollout(integrator: str, ticks: int) -> float:
    """One call of `mujoco.rollout` for each step, on all cores, from the states that the last one reached."""
    mujoco, rollouts = importlib.import_module("mujoco"), importlib.import_module("mujoco.rollout")
    model, cores = mujoco_model(ROBOTS["UR5"]), len(os.sched_getaffinity(0))
    model.opt.integrator, model.opt.gravity[:] = getattr(mujoco.mjtIntegrator, integrator), 0
    states = np.zeros((COPIES, mujoco.mj_stateSize(model, mujoco.mjtState.mjSTATE_FULLPHYSICS)))
    torques = np.random.default_rng(0).uniform(-TORQUE, TORQUE, (COPIES, 1, model.nv)).repeat(ticks, axis=1)
    data = [mujoco.MjData(model) for _ in range(cores)]
    with rollouts.Rollout(nthread=cores) as pool:

        def step() -> None:
            path, _ = pool.rollout(model, data, states, torques, control_spec=mujoco.mjtState.mjSTATE_QFRC_APPLIED)
            states[:] = path[:, -1]

        return rate(lambda: states.fill(0), step, COPIES, ticks)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder, "ur5.toml")
        scene.write_text(SCENE)
        columns = {
            f"{ticks} ticks a step": {
                "One arm, exact": one(scene, "exact", ticks),
                f"{COPIES} arms, exact": many(scene, "exact", ticks),
                "One arm, rapier": one(scene, "rapier", ticks),
                f"{COPIES} arms, rapier": many(scene, "rapier", ticks),
                "mujoco.rollout, RK4": rollout("mjINT_RK4", ticks),
                "mujoco.rollout, Euler": rollout("mjINT_EULER", ticks),
            }
            for ticks in (1, 10, 50)
        }
    rates = list(columns.values())
    show(["Steps a second", *columns], [[name, *(f"{each[name]:,.0f}" for each in rates)] for name in rates[0]])


if __name__ == "__main__":
    main()
