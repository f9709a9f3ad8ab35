"""The client and the environment, against the real armlab."""

import gc
import os
import signal

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import armlab

# One rod of 1 kg and 1 m about its end, with nothing to pull on it.
INERTIA = 1 / 3


@pytest.fixture
def rod(tmp_path):
    path = tmp_path / "a rod é.toml"
    path.write_text("duration = 1\nrobot.source = 'pendulum'\nworld = { engine = 'exact', gravity = [0, 0, 0] }")
    return path


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


@pytest.mark.parametrize("action", ["torque", "position", "velocity"])
def test_gymnasiums_own_check_passes_with_and_without_hands(action, rod):
    for scene in ["hand_race", rod]:
        with gymnasium.make("armlab/Arm-v0", scene=scene, action=action) as env:
            check_env(env.unwrapped)


def test_a_steady_torque_gives_newtons_motion_and_the_reward_is_its_squared_error(rod):
    with armlab.ArmEnv(rod, action="torque", scale=2.0, period=0.002) as env:
        env.reset(seed=0)
        steps = [env.step([0.5]) for _ in range(500)]
    observation, _, terminated, truncated, _ = steps[-1]
    assert observation[:2] == pytest.approx([1 / INERTIA / 2, 1 / INERTIA], rel=1e-5)
    assert (terminated, truncated, steps[-2][3]) == (False, True, False)
    assert sum(step[1] for step in steps) == pytest.approx(-((1 / INERTIA / 2) ** 2) / 5, rel=0.01)


def test_the_rewards_of_a_race_add_up_to_its_goals_and_contacts():
    with armlab.ArmEnv(action="position", settings={"duration": 6}) as env:
        (_, now), total = env.reset(seed=1), 0.0
        while not now["done"]:
            _, reward, _, _, now = env.step((now["goal"] - env.centre) / env.scale)
            total += reward
    assert now["metrics"]["goals"] > 0
    assert total == now["metrics"]["goals"] - 5 * now["metrics"]["contacts"]


def test_the_usual_observation_is_its_channels_end_to_end_with_the_forearm():
    names = ["q", "v", "tip", "goal", "age", "hands", "elbows"]
    with armlab.ArmEnv() as flat, armlab.ArmEnv(observe=names) as by_name:
        check_env(by_name, skip_render_check=True)
        for env in (flat, by_name):
            env.reset(seed=3)
        for _ in range(4):
            (numbers, *_, info), (channels, *_) = (env.step(np.full(6, 0.3)) for env in (flat, by_name))
    assert list(channels) == names
    np.testing.assert_equal(numbers, np.concatenate([channels[name] for name in names]))
    assert channels["elbows"] == pytest.approx(info["frame"]["elbows"][0])
    assert channels["age"] == pytest.approx([info["t"] - info["frame"]["taken"]])
    with pytest.raises(armlab.ServerError, match="no channel `objects`"):
        armlab.ArmEnv(observe=["objects"])


def test_a_key_with_no_effect_is_a_python_warning(rod):
    with pytest.warns(armlab.ArmlabWarning, match="stiffness"):
        armlab.Client(rod, settings={"controller.stiffness": 5}).close()


def test_settings_take_arrays_tables_and_text(rod):
    settings = {"robot.start": np.array([0.25]), "task": {"kind": "step", "to": [np.float32(0.5)]}, "duration": "2 s"}
    with armlab.Client(rod, settings=settings) as arm:
        start = arm.reset()
        assert (start["q"], start["goal"], arm.wait()["t"]) == ([0.25], [0.5], 2)


def test_a_refused_request_leaves_the_client_working(rod):
    with armlab.Client(rod) as arm:
        for torque in ([1, 2], [np.nan]):
            with pytest.raises(armlab.RequestError):
                arm.torque(torque)
        assert arm.wait(0)["t"] == 0


def test_the_process_ends_with_its_owner(rod):
    closed, dropped = armlab.ArmEnv(rod), armlab.Client(rod)
    pids = [closed.client.pid, dropped.pid]
    assert all(map(is_running, pids))
    closed.close()
    closed.close()
    del dropped
    gc.collect()
    assert not any(map(is_running, pids))
    with pytest.raises(armlab.ServerError, match="closed"):
        closed.reset()


def test_a_killed_process_is_a_clear_error(rod):
    with armlab.ArmEnv(rod) as env:
        os.kill(env.client.pid, signal.SIGKILL)
        with pytest.raises(armlab.ServerError, match="killed by signal 9"):
            env.step([0.0])


def test_a_failure_to_start_says_why(rod, tmp_path):
    with pytest.raises(armlab.ServerError, match="did you mean `kp`"):
        armlab.Client(rod, settings={"controller.kpp": 1})
    with pytest.raises(armlab.ServerError, match="set ARMLAB"):
        armlab.Client(rod, executable=tmp_path / "absent")
    with pytest.raises(ValueError, match="no torque limit on shoulder"):
        armlab.ArmEnv(rod, action="torque", settings={"robot.effort": 0})


def test_an_info_scores_what_the_rewards_add_up_to():
    with armlab.ArmEnv(settings={"duration": 2}) as env:
        _, info = env.reset(seed=0)
        total = armlab.env.score(info)
        while not info["done"]:
            _, reward, _, _, info = env.step(np.clip(4 * np.subtract(info["goal"], info["q"]), -1, 1))
            total += reward
    assert armlab.env.score(info) == total != 0
