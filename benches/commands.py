"""Every command, on a usual input and on one ten times as large."""

import itertools
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ARMLAB, ROBOTS, SCALES, Cost, chain, cost, pair, show, written

EXCITE = f"""robot.source = '{ROBOTS["UR5"]}'
world = {{ engine = "exact", ghost = false }}
task.kind = "excite"
reality.payload = 1
"""
STEP = "duration = 0.005\nrobot.source = 'so101'\ntask = { kind = 'step', to = 0.3 }\nreality.noise = 1e-4\n"
ON_SERVOS = ["hand_race", "--lane=policy", "--set=servo.preset=sts3215"]


def best(*arguments: object, out: Path | None = None) -> Cost:
    """Of three tries, if it is quick. Each writes to `out` afresh."""
    tries: list[Cost] = []
    while len(tries) < 3 and sum(it.seconds for it in tries) < 1:
        if out:
            shutil.rmtree(out) if out.is_dir() else out.unlink(missing_ok=True)
        tries.append(cost(*arguments, *(["--out", out] if out else [])))
    return min(tries)


def numbers(first: float, count: int) -> str:
    return ",".join(f"{first + 0.01 * i:.2f}" for i in range(count))


def simulating(folder: Path, scale: int) -> Iterator[tuple[str, Cost]]:
    yield "`run`: the 12 s race", best("run", "hand_race", f"--set=duration={12 * scale}")
    balls = [f"--set=robot.source={chain(folder, 6, 50 * scale)}", "--set=world.self_collision=true"]
    yield (
        "`run`: starting 300 self-colliding solids",
        best("run", written(folder / "still.toml", "duration = 0.005"), *balls),
    )
    yield "`tune`: 5 s", best("tune", "ziegler_nichols", f"--set=duration={5 * scale}")
    yield "`effects`: 3 s", best("effects", "so101_gap", f"--set=duration={3 * scale}")
    for student in range(10 * scale):
        cost("new", folder / f"student{student}.toml", "--from=ziegler_nichols", "--student")
    yield "`grade`: 10 students", best("grade", "ziegler_nichols", *folder.glob("student*.toml"))
    plot = ["--only=position", f"--screenshot={folder}/plot.png", f"--set=duration={3 * scale}"]
    yield "`view`: plotting 3 s", best("view", "overshoot", *plot)
    words = subprocess.check_output([ARMLAB, "kiosk", "en", "--print"], text=True).split("[[entry]]")[0]
    entry = "[[entry]]\nscene = 'hand_race'\ntitle = 'A race'\ncaption = 'One arm.'\nlanes.policy = 'Reacts'\n"
    yield "`kiosk --check`: 5 entries", best("kiosk", written(folder / "en.toml", words + entry * 5 * scale), "--check")
    learn = [f"--set=learn.episodes={10 * scale}", f"--set=learn.steps={2000 * scale}", "--seeds=1"]
    yield "`train`: 10 episodes, 2,000 steps", best("train", "cube", *learn, out=folder / "pupil.onnx")


def of_a_robot(folder: Path, scale: int) -> Iterator[tuple[str, Cost]]:
    arm = chain(folder, 6 * scale)
    new = cost("new", folder / "new.toml", "--robot", arm)
    yield "Slowest of `new`, `check`, `calc`: 6 joints", max(new, best("check", arm), best("calc", arm, "--q=0.3"))
    yield "`derive`: 2 joints; 6", best("derive", "rr" if scale == 1 else "ur5")
    cloud = folder / "cloud.csv"
    yield "`workspace`: 10,000 points", best("workspace", "ur5", f"--samples={10_000 * scale}", out=cloud)
    yield "`ik`: those points", best("ik", "ur5", "--targets", cloud)


def with_logs(folder: Path, scale: int) -> Iterator[tuple[str, Cost]]:
    scene, log, episodes = written(folder / "excite.toml", EXCITE), folder / "log", folder / "episodes"
    yield "`run --out`: 10,000 rows", best("run", scene, f"--set=duration={10 * scale}", out=log)
    yield "`fit`: those rows", best("fit", ROBOTS["UR5"], log / "main.csv", out=folder / "fitted.urdf")
    cost("export", *ON_SERVOS, f"--episodes={scale}", "--out", episodes)
    yield "`fit`: servos, 12 s", best("fit", "so101", episodes, out=folder / "twin.toml")
    yield "`export`: 2 filmed episodes", best("export", "cube", f"--episodes={2 * scale}", out=folder / "filmed")


def sweeps(folder: Path, scale: int) -> Iterator[tuple[str, Cost]]:
    scene = written(folder / "step.toml", STEP)
    grid = ["sweep", scene, f"--vary=controller.wn={numbers(10, 50)}", f"--vary=task.to={numbers(-1, 20 * scale)}"]
    yield "`sweep`: 1,000 short runs", best(*grid, out=folder / "whole")
    yield "A shard: 10 of those", best(*grid, f"--shard=1/{100 * scale}", out=folder / "shard")
    yield "`merge`: all those", best("merge", folder / "whole", out=folder / "merged")


def main() -> None:
    costs: dict[str, list[Cost]] = {}
    for part, scale in itertools.product([simulating, of_a_robot, with_logs, sweeps], SCALES):
        with tempfile.TemporaryDirectory() as folder:
            for name, measured in part(Path(folder), scale):
                costs.setdefault(name, []).append(measured)
    costs["Slowest of `list`, `schema`, `completions`"] = [
        max(best("list"), best("schema"), best("completions", "bash"))
    ]
    show(["Command", "s", "MB"], [pair(name, each) for name, each in costs.items()])


if __name__ == "__main__":
    main()
