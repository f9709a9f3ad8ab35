"""Pictures a second on one core, and the speed of a grasp, beside MuJoCo's."""

import importlib
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from measure import ROBOTS, short, show

import armlab

SIDE = 128
FRAMES = 100
SO101 = ROBOTS["SO-101"]
AIM = [0.17, 0.03, 0.06]


def processor_time(pid: int) -> float:
    """Of all a process's threads, in seconds."""
    return sum(int(file.read_text().split()[0]) for file in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def cost(pid: int, work: Callable[[], object], count: int) -> float:
    began = processor_time(pid)
    for _ in range(count):
        work()
    return (processor_time(pid) - began) / count


def our_pictures(settings: dict[str, Any]) -> float:
    """A step that draws and sends a picture, less one that does not."""
    settings = settings | {"camera.rate": 1000, "camera.latency": 0, "cameras.front.size": [SIDE, SIDE]}

    def step(channel: str) -> float:
        with armlab.Client("cube", settings=settings, observe=[channel]) as arm:
            return min(cost(arm.pid, lambda: arm.wait(1), FRAMES) for _ in range(3))

    return 1 / (step("pixels.front") - step("q"))


def our_grasp() -> float:
    with armlab.Client("cube") as arm:
        seconds = []
        for _ in range(3):
            arm.reset()
            seconds.append(cost(arm.pid, arm.wait, 1))
        return float(arm.wait(0)["t"] / min(seconds))


def mujoco_scene(mujoco: Any) -> Any:
    """The published SO-101 on position servos, a floor and a cube."""
    meshes = f"{SO101.parents[3]}/"
    spec = mujoco.MjSpec.from_string(SO101.read_text().replace("package://example-robot-data/", meshes))
    spec.strippath, spec.option.timestep = False, 0.002
    for joint in spec.joints:
        joint.armature = 0.028
        spec.add_actuator(target=joint.name, trntype=mujoco.mjtTrn.mjTRN_JOINT).set_to_position(kp=17.8, kv=1)
    spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=[1, 1, 0.1], pos=[0, 0, -0.003])
    cube = spec.worldbody.add_body(pos=[0.21, -0.05, 0.01])
    cube.add_freejoint()
    cube.add_geom(type=mujoco.mjtGeom.mjGEOM_BOX, size=[0.0125] * 3, mass=0.02)
    spec.visual.quality.offsamples = 0
    return spec.compile()


def theirs() -> tuple[float, float]:
    """Pictures a second, with no shadows, and the multiple of real time."""
    os.environ["MUJOCO_GL"] = "osmesa"
    mujoco = importlib.import_module("mujoco")
    model = mujoco_scene(mujoco)
    data, camera = mujoco.MjData(model), mujoco.MjvCamera()
    began = time.process_time()
    mujoco.mj_step(model, data, 5000)
    speed = data.time / (time.process_time() - began)
    camera.lookat, camera.distance, camera.azimuth, camera.elevation = AIM, 0.41, 180, -36
    with mujoco.Renderer(model, SIDE, SIDE) as renderer:
        renderer.update_scene(data, camera)
        renderer.scene.flags[mujoco.mjtRndFlag.mjRND_SHADOW] = False
        renderer.render()
        return 1 / cost(os.getpid(), renderer.render, 10), speed


def main() -> None:
    pictures, speed = theirs()
    rows = [
        ["Pictures a second in `cube`", short(our_pictures({})), "–"],
        ["With the published SO-101's meshes", short(our_pictures({"robot.source": SO101})), short(pictures)],
        ["No pictures, times real time", short(our_grasp()), short(speed)],
    ]
    show(["On one core", "armlab", "MuJoCo"], rows)


if __name__ == "__main__":
    main()
