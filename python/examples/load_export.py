"""Shows that LeRobot itself loads what `armlab export` writes, and that its actions give its states again.

It needs Python 3.12 and `pip install 'lerobot[dataset]'`, which brings PyTorch, so CI does not run it.

    python python/examples/load_export.py [ARMLAB]
"""

import csv
import os
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

os.environ["HF_HUB_OFFLINE"] = "1"

import numpy as np
from lerobot.datasets.lerobot_dataset import LeRobotDataset  # type: ignore[import-not-found, unused-ignore]
from torch.utils.data import DataLoader  # type: ignore[import-not-found, unused-ignore]

CAMERA = "cameras.front={ at = [0.5, 0, 0.4], look_at = [0.2, 0, 0], size = [64, 48] }"
SCENE = ["hand_race", "--set", "servo.preset=sts3215", "--set", "duration=4", "--set", CAMERA]
FPS, CHUNK = 25, 10


def main(armlab: str, folder: Path) -> None:
    export = ["--lane", "policy", "--episodes", "3", "--fps", str(FPS), "--task", "Dodge the hand"]
    subprocess.run([armlab, "export", *SCENE, *export, "--out", folder / "set"], check=True)
    replay = ["--seed", "1", "--set", f"task={{ kind = 'replay', log = '{folder / 'set'}', episode = 1 }}"]
    subprocess.run([armlab, "run", *SCENE, *replay, "--out", folder / "run"], check=True, capture_output=True)
    with (folder / "run/policy.csv").open(newline="") as file:
        trace = list(csv.DictReader(file))

    # A chunk of actions for each frame, as ACT is trained on.
    chunks = {"action": [frame / FPS for frame in range(CHUNK)]}
    data = LeRobotDataset("local/armlab", root=folder / "set", delta_timestamps=chunks)
    frames = 4 * FPS + 1
    assert (data.num_episodes, len(data), data.fps) == (3, 3 * frames, FPS)

    item, row = data[frames + 2 * FPS], trace[2000]
    joints = [name.removesuffix(".pos") for name in data.features["action"]["names"][:5]]
    assert (item["episode_index"], item["timestamp"], item["task"]) == (1, 2, "Dodge the hand")
    for values, group in ((item["action"][0], "q_ref"), (item["observation.state"], "reading")):
        expected = np.degrees([float(row[f"{group}.{joint}"]) for joint in joints])
        np.testing.assert_allclose(values[:5], expected, atol=0.2)

    batch = next(iter(DataLoader(data, batch_size=len(data))))
    assert batch["action"].shape == (len(data), CHUNK, 6)
    pictures = batch["observation.images.front"]
    assert pictures.shape == (len(data), 3, 48, 64)
    mean = data.meta.stats["observation.images.front"]["mean"]
    np.testing.assert_allclose(pictures.mean(dim=(0, 2, 3)), mean.ravel(), atol=0.02)
    for feature in ("observation.state", "observation.environment_state"):
        np.testing.assert_allclose(batch[feature].mean(dim=0), data.meta.stats[feature]["mean"], atol=1e-3)
    print(f"lerobot {version('lerobot')} loads {data.num_episodes} episodes and {len(data)} frames, as simulated.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1] if len(sys.argv) > 1 else "armlab", Path(scratch))
