"""What of `armlab.lerobot` needs no LeRobot. `.ci/lerobot` tests the rest."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from armlab.client import _own_program
from armlab.lerobot.checkpoint import Checkpoint, CheckpointError
from armlab.lerobot.env import LeRobotEnv

DEGREE = np.pi / 180


def test_frames_keep_to_the_clock_and_a_servo_reaches_its_goal_in_degrees():
    with LeRobotEnv("cube", settings={"duration": 1.1, "world.gravity": [0, 0, -1e-3]}) as env:
        first, _ = env.reset()
        # The gripper starts at 0.3 rad, and runs from -10° to 100°.
        assert first["agent_pos"][[3, 5]] == pytest.approx([1.45 / DEGREE, (0.3 / DEGREE + 10) / 1.1], abs=0.1)
        assert (env.action_space.low[5], env.action_space.high[5]) == pytest.approx((0, 100))
        steps = [env.step(first["agent_pos"] + [20, 0, 0, 0, 0, 30]) for _ in range(30)]
        assert env.client.wait(0)["t"] == pytest.approx(1)
        assert steps[-1][0] in env.observation_space
        assert (steps[-1][0]["agent_pos"] - first["agent_pos"])[[0, 5]] == pytest.approx([20, 30], abs=0.6)
        assert [env.step(first["agent_pos"])[3] for _ in range(3)] == [False, False, True]


def test_episodes_count_up_from_the_scenes_seed_and_one_with_no_step_uses_none():
    with LeRobotEnv("cube", settings={"seed": 4}) as env:
        starts = [env.reset()[0], env.reset()[0]]
        env.step(starts[0]["agent_pos"])
        starts += [env.reset()[0], env.reset(seed=4)[0], env.reset(seed=5)[0]]
    x = [start["pixels"]["front"].tobytes() for start in starts]
    assert x[0] == x[1] == x[3] != x[2] == x[4]


def save(folder, kind="act", **shapes):
    """As much of a checkpoint as says what it is, with the data that it names."""
    features = {f"observation.{name}": {"shape": shape} for name, shape in shapes.items()}
    config = {"type": kind, "input_features": features, "output_features": {"action": {"shape": [6]}}}
    (folder / "config.json").write_text(json.dumps(config))
    (folder / "train_config.json").write_text(json.dumps({"dataset": {"root": str(folder / "data")}}))
    return folder


@pytest.mark.filterwarnings("ignore::armlab.ArmlabWarning")
def test_the_units_come_from_an_export_or_else_from_a_recordings_readings_or_a_scene(tmp_path):
    save(tmp_path, state=[6])
    with pytest.raises(CheckpointError, match="--scene"):
        Checkpoint(tmp_path)
    program = os.environ.get("ARMLAB") or _own_program()
    subprocess.run([program, "export", "cube", "--without=images", "--fps=25", "--out", tmp_path / "data"], check=True)
    found = [Checkpoint(tmp_path), Checkpoint(tmp_path, "cube")]
    (tmp_path / "data/meta/armlab.json").unlink()
    for checkpoint in [*found, Checkpoint(tmp_path)]:
        assert checkpoint.layout.arm.size / DEGREE == pytest.approx([1, 1, 1, 1, 1, 1.1], rel=0.01)
        assert (checkpoint.layout.arm.zero[5] / DEGREE, checkpoint.fps) == pytest.approx((-10, 25), rel=1e-4)
    assert [part.channel for part in found[0].layout.environment] == ["objects", "places"]


@pytest.mark.parametrize(
    ("kind", "shapes", "cause"),
    [
        ("diffusion", {}, "`diffusion` policy, and only `act` can be made a network. Judge it with `lerobot-eval"),
        ("act", {"state": [12]}, "`observation.state` has the shape [12], but `cube` gives [6]"),
        ("act", {"effort": [6]}, "`observation.effort`, which no channel"),
    ],
)
def test_a_policy_that_does_not_fit_is_refused_by_name(tmp_path, kind, shapes, cause):
    command = [sys.executable, "-m", "armlab.lerobot", save(tmp_path, kind, **shapes), "--scene=cube", "--out=a.onnx"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, cause in done.stderr, (tmp_path / "a.onnx").exists()) == (2, True, False), done.stderr
