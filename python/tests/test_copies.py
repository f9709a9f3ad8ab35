"""Many arms in one request, against the same arms one at a time."""

import functools

import gymnasium
import numpy as np
import pytest
from gymnasium.vector import AutoresetMode, SyncVectorEnv
from gymnasium.wrappers.vector import DictInfoToList, RecordEpisodeStatistics

import armlab
from armlab.vector import ArmsEnv

# Episodes of 2 to 6 steps, so that they end at different times.
VARY = {"duration": "uniform(0.06, 0.3)", "reality.payload": "uniform(0, 0.1)"}
ROD = "duration = 1\nrobot.source = 'pendulum'\nworld = { engine = 'exact', gravity = [0, 0, 0] }"


@pytest.fixture
def rod(tmp_path):
    (tmp_path / "rod.toml").write_text(ROD)
    return tmp_path / "rod.toml"


def play(envs, actions):
    """Each step's arrays, and what its infos say."""
    envs = DictInfoToList(envs)
    try:
        steps = [envs.reset(seed=7)[0]]
        for action in actions:
            *arrays, infos = envs.step(action)
            for info in infos:
                last = info.get("final_info", info)
                arrays += [info["t"], info["reference"]["a"], info.get("final_obs"), last["metrics"], "frame" in info]
            steps.append(arrays)
    finally:
        envs.close()
    return steps


@pytest.mark.parametrize("autoreset", [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP])
@pytest.mark.parametrize(
    "options", [{}, {"observe": ["hands", "age", "q"]}, {"scene": "gravity", "action": "torque", "scale": 5.0}]
)
def test_copies_give_what_gymnasium_makes_of_single_arms(autoreset, options):
    together = gymnasium.make_vec("armlab/Arm-v0", 3, vary=VARY, autoreset_mode=autoreset, **options)
    apart = SyncVectorEnv([functools.partial(armlab.ArmEnv, vary=VARY, **options)] * 3, autoreset_mode=autoreset)
    assert (together.action_space, together.observation_space) == (apart.action_space, apart.observation_space)
    actions = np.random.default_rng(0).uniform(-1, 1, (16, *together.action_space.shape))
    got, expected = play(together, actions), play(apart, actions)
    assert sum(step[3].sum() for step in got[1:]) >= 6
    np.testing.assert_equal(got, expected)


def test_each_copy_moves_as_newton_says_for_its_own_payload(rod):
    masses = [0.0, 1.0, 2.0]
    envs = ArmsEnv(6, rod, action="torque", scale=1.0, period=0.5, vary={"reality.payload": masses})
    envs.reset(seed=0)
    observations = envs.step(np.ones((6, 1)))[0]
    envs.close()
    # A rod of 1 kg and 1 m about its end, and a point at its tip.
    assert observations[:, 1] == pytest.approx([0.5 / (1 / 3 + mass) for mass in masses * 2], rel=1e-5)


def test_a_copy_that_diverges_ends_alone_and_starts_again(rod):
    settings = {"robot.effort": 0}
    envs = RecordEpisodeStatistics(ArmsEnv(2, rod, action="torque", scale=1e9, settings=settings))
    envs.reset(seed=0)
    with pytest.warns(armlab.ArmlabWarning, match="diverged"):
        _, _, terminated, truncated, info = envs.step([[1.0], [0.0]])
    assert (list(terminated), list(truncated), list(info["_episode"])) == ([True, False], [False, False], [True, False])
    assert envs.step([[0.0], [0.0]])[4]["t"] == pytest.approx([0, 0.1])
    envs.close()


def test_a_mask_resets_only_its_copies(rod):
    envs = ArmsEnv(2, rod, action="torque", scale=1.0, autoreset_mode=AutoresetMode.DISABLED)
    envs.reset(seed=[3, 4])
    envs.step(np.ones((2, 1)))
    observations, _ = envs.reset(seed=[None, 9], options={"reset_mask": np.array([False, True])})
    assert (list(observations[:, 1] > 0), envs.seeds) == ([True, False], [3, 9])
    with pytest.raises(ValueError, match="shape"):
        envs.step(np.ones(2))
    with pytest.raises(armlab.RequestError, match="copy 1"):
        envs.step([[0.0], [np.nan]])
    envs.close()


def test_a_cameras_pictures_are_the_same_for_one_arm_and_for_many():
    camera = {"at": [0.6, 0.3, 0.4], "look_at": [0.2, 0, 0.1], "size": [33, 21]}
    options = {"observe": ["pixels.eye", "depth.eye", "q"], "settings": {"cameras.eye": camera}}
    envs = ArmsEnv(2, **options)
    envs.reset(seed=0)
    many = [envs.step([np.zeros(6), np.ones(6)])[0] for _ in range(5)][-1]
    envs.close()
    with armlab.ArmEnv(**options) as env:
        env.reset(seed=1)
        one = [env.step(np.ones(6))[0] for _ in range(5)][-1]
    assert one in env.observation_space and one["pixels.eye"].shape == (21, 33, 3)
    np.testing.assert_equal({name: rows[1] for name, rows in many.items()}, one)
    assert (many["pixels.eye"][0] != many["pixels.eye"][1]).any()


def test_a_picture_follows_its_arm_with_no_display(rod, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    envs = gymnasium.make_vec("armlab/Arm-v0", 2, scene=rod, action="torque", scale=50.0, render_mode="rgb_array")
    envs.reset(seed=0)
    envs.step([[0.0], [1.0]])
    still, moved = envs.render()
    envs.close()
    with gymnasium.make("armlab/Arm-v0", scene=rod, render_mode="rgb_array") as env:
        env.reset(seed=0)
        np.testing.assert_equal(env.render(), still)
    assert (still.shape, still.dtype, (still != moved).any()) == ((360, 480, 3), np.uint8, True)
    with pytest.raises(TypeError, match="view=True"):
        armlab.ArmEnv(render_mode="human")
