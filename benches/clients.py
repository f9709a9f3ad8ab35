"""Python: steps a second of one UR5, of many, and of MuJoCo's; resets; and the model's terms."""

import contextlib
import importlib
import math
import os
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import gymnasium
import numpy as np
from dynamics import mujoco_model
from measure import ROBOTS, SCALES, Cost, pair, row, show, written

import armlab

COPIES = 256
TICK = 0.001
# Each try is this many ticks long, from a reset. The reset is not timed.
TICKS = 200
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


def cost(client: armlab.Client, work: Callable[[], object]) -> Cost:
    """With the server's peak memory."""
    seconds = min(timeit.repeat(work, number=1, repeat=3))
    status = Path(f"/proc/{client.pid}/status").read_text()
    return Cost(seconds, int(status.split("VmHWM:")[1].split()[0]) / 1024)


def resets(folder: Path, copies: int) -> Cost:
    """The hand waves for ten minutes, at 100 rows a second."""
    rows = "".join(f"{i / 100},{0.6 + 0.1 * math.sin(i / 100):.5f},0,0.2\n" for i in range(60_000))
    recording = written(folder / "wave.csv", "t,hand.x,hand.y,hand.z\n" + rows)
    with armlab.Client(settings={"hand": [{"recording": recording}]}, copies=copies) as client:
        return cost(client, client.reset)


def model(states: int) -> Cost:
    q = np.random.default_rng(0).uniform(-1, 1, (states, 6))
    with armlab.Client("hand_race") as client:
        return cost(client, lambda: client.robot.inverse_dynamics(q, q, q))


def main() -> None:
    ticks = (1, 10, 50)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scene = written(folder / "ur5.toml", SCENE)
        rates = [
            row("One arm, `exact`", (one(scene, "exact", each) for each in ticks)),
            row(f"{COPIES} arms, `exact`", (many(scene, "exact", each) for each in ticks)),
            row("`mujoco.rollout`, RK4", (rollout("mjINT_RK4", each) for each in ticks)),
            row("`mujoco.rollout`, Euler", (rollout("mjINT_EULER", each) for each in ticks)),
            row("One arm, Rapier", (one(scene, "rapier", each) for each in ticks)),
            row(f"{COPIES} arms, Rapier", (many(scene, "rapier", each) for each in ticks)),
        ]
        show(["Ticks in a step", *map(str, ticks)], rates)
        calls = [
            pair("Resetting 64 races with a ten-minute recording", [resets(folder, 64 * scale) for scale in SCALES]),
            pair("`inverse_dynamics` of 10,000 states", [model(10_000 * scale) for scale in SCALES]),
        ]
        show(["From Python", "s", "MB"], calls)


if __name__ == "__main__":
    main()
