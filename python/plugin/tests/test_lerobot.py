"""The real LeRobot's commands, and stable-baselines3, on armlab. `.ci/lerobot` installs them and runs this."""

import csv
import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
import torch
from lerobot.datasets.lerobot_dataset import LeRobotDataset
from lerobot.policies.act.modeling_act import ACTPolicy
from lerobot.policies.factory import make_pre_post_processors

HERE = Path(__file__).parent
ROBOT = "--robot.type=armlab --robot.env.task=cube"
LEADER = "--teleop.discover_packages_path=scripted_leader --teleop.type=scripted --teleop.root=demos"
SMALL_ACT = """--policy.type=act --policy.device=cpu --policy.push_to_hub=false --trackio.enable=false --num_workers=0
    --policy.pretrained_backbone_weights=null --policy.dim_model=64 --policy.dim_feedforward=128 --policy.n_heads=4
    --policy.n_encoder_layers=1 --policy.chunk_size=20 --policy.n_action_steps=10 --batch_size=2 --steps=2"""


def run(command):
    environment = os.environ | {"PYTHONPATH": str(HERE)}
    done = subprocess.run(shlex.split(command), capture_output=True, text=True, input="", env=environment, check=False)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def column(root, name):
    return np.array([row[name].numpy() for row in LeRobotDataset("me/demos", root=root).select_columns(name)])


@pytest.fixture(scope="module", autouse=True)
def demos(tmp_path_factory):
    os.chdir(tmp_path_factory.mktemp("lerobot"))
    run("armlab export cube --out demos")


@pytest.fixture(scope="module")
def recorded():
    data = "--dataset.repo_id=me/recorded --dataset.root=recorded --dataset.push_to_hub=false --dataset.num_episodes=1"
    run(f"lerobot-record {ROBOT} {LEADER} {data} --dataset.single_task=pick --dataset.video=false --play_sounds=false")
    return "recorded"


def test_a_leader_that_plays_an_exports_actions_records_its_states(recorded):
    theirs, ours = column(recorded, "observation.state"), column("demos", "observation.state")
    # It ends on success, as the export did, and not at the scene's duration.
    assert abs(len(theirs) - len(ours)) <= 1
    assert theirs[: len(ours) - 1] == pytest.approx(ours[:-1], abs=0.2)


def test_teleoperate_and_replay_run():
    run(f"lerobot-teleoperate {ROBOT} {LEADER} --fps=30 --teleop_time_s=1 --robot.env.settings='{{duration: 0.3}}'")
    data = "--dataset.repo_id=me/demos --dataset.root=demos --dataset.episode=0"
    run(f"lerobot-replay {ROBOT} {data} --play_sounds=false")


def test_an_export_merges_with_a_recording(recorded):
    run("armlab export cube --set duration=0.5 --episodes 2 --without environment_state --out plain")
    edit = "lerobot-edit-dataset --push_to_hub=false --new_repo_id=me/new"
    both = f"--operation.repo_ids=[me/a,me/b] --operation.roots=[{recorded},plain]"
    run(f"{edit} --new_root=merged --operation.type=merge {both}")
    assert np.array_equal(
        column("merged", "action"), np.vstack([column(recorded, "action"), column("plain", "action")])
    )
    merged, plain = (
        LeRobotDataset("me/demos", root=root)[-1]["observation.images.front"] for root in ("merged", "plain")
    )
    assert torch.equal(merged, plain)
    assert json.loads(run("armlab check merged --json"))["episodes"] == 3


def test_a_robot_of_one_joint_loads():
    Path("one.toml").write_text("duration = 0.2\nrobot = { source = 'pendulum', start = ['30 deg'] }")
    run("armlab export one.toml --out one")
    frame = LeRobotDataset("me/one", root="one", delta_timestamps={"action": [0, 1 / 30]})[0]
    assert (frame["observation.state"].item(), len(frame["action"])) == (pytest.approx(30), 2)


@pytest.mark.parametrize("without", ["images", "environment_state"])
def test_act_is_trained_and_judged_and_as_a_lane_it_gives_lerobots_own_actions(without):
    run(f"armlab export cube --set duration=0.5 --episodes 2 --without {without} --out {without}")
    env = "--env.type=armlab --env.settings='{duration: 0.2}' --eval.n_episodes=2 --eval.batch_size=2"
    normalised = "--policy.normalization_mapping='{ENV: MEAN_STD, STATE: MEAN_STD, VISUAL: MEAN_STD, ACTION: MEAN_STD}'"
    data = f"--dataset.repo_id=me/demos --dataset.root={without} --output_dir={without}-act"
    run(f"lerobot-train {data} {SMALL_ACT} {normalised} {env} --env_eval_freq=2 --eval.use_async_envs=false")
    checkpoint = f"{without}-act/checkpoints/last/pretrained_model"
    run(f"lerobot-eval {env} --policy.path={checkpoint} --output_dir={without}-judged")
    assert "pc_success" in Path(f"{without}-judged/eval_info.json").read_text()

    printed = run(f"python -m armlab.lerobot {checkpoint} --out act.onnx")
    assert str(Path.home()).encode() not in Path("act.onnx").read_bytes()
    agent = " ".join(f"--set 'agent.{line}'" for line in printed.split("[agent]\n")[1].replace(" ", "").splitlines())
    run(f"armlab run cube --set duration=0.4 {agent} --out {without}-lane")
    with Path(f"{without}-lane/main.csv").open(newline="") as file:
        # The middle of each of the first ten actions, which last 17 ticks.
        rows = list(csv.DictReader(file))[8:170:17]
    ours = np.array([[float(value) for name, value in row.items() if name.startswith("q_ref.")] for row in rows])

    policy = ACTPolicy.from_pretrained(checkpoint)
    before, after = make_pre_post_processors(policy.config, pretrained_path=checkpoint)
    frame = LeRobotDataset("me/demos", root=without)[0]
    batch = before({name: frame[name] for name in policy.config.input_features})
    theirs = torch.cat([after(policy.select_action(batch)) for _ in rows]).numpy()
    assert np.degrees(ours[:, :5]) == pytest.approx(theirs[:, :5], abs=0.01)
    # The gripper's limits are -10° and 100°.
    assert (np.degrees(ours[:, 5]) + 10) / 1.1 == pytest.approx(theirs[:, 5], abs=0.01)


def test_the_example_loads_an_export():
    assert "as simulated" in run(f"python '{HERE.parents[1]}/examples/load_export.py'")


def test_ppo_learns_to_reach_goals_with_fewer_contacts_than_a_blind_arm():
    printed = run(f"python '{HERE.parents[1]}/examples/sb3_policy.py'")
    blind, ppo = np.array(re.findall(r"([\d.]+) goals and ([\d.]+) contacts", printed), float)
    assert ppo[0] > 0.5 * blind[0]
    assert ppo[1] < 0.5 * blind[1]
