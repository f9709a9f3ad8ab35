"""Gymnasium's vector environments over single arms, each in a process of its own."""

import functools

import gymnasium
import numpy as np
import pytest
from gymnasium.vector import AsyncVectorEnv, AutoresetMode, SyncVectorEnv
from gymnasium.wrappers.vector import DictInfoToList

# With steps of 0.05 s, episodes of 3, 5 and 2 steps. Each is in turn the first to end, and the last to have a frame.
DURATIONS = [0.15, 0.25, 0.1]
STEPS = 14


def race(duration):
    return gymnasium.make("armlab:armlab/Arm-v0", settings={"duration": duration}, render_mode=None)


def alone(duration, seed, actions, autoreset):
    """What one environment gives at each step, when it is reset as a vector environment would reset it."""
    with race(duration) as env:
        env.reset(seed=seed)
        ended = False
        for action in actions:
            if ended:
                observation, info = env.reset()
                reward, ended = 0.0, False
            else:
                observation, reward, _, ended, info = env.step(action)
            truncated = ended
            if ended and autoreset == AutoresetMode.SAME_STEP:
                final = {"final_obs": observation, "final_info": info}
                observation, info = env.reset()
                info, ended = info | final, False
            yield observation, reward, truncated, info


@pytest.mark.parametrize("autoreset", [AutoresetMode.NEXT_STEP, AutoresetMode.SAME_STEP])
@pytest.mark.parametrize("vector", [SyncVectorEnv, functools.partial(AsyncVectorEnv, context="spawn")])
def test_episodes_that_end_on_different_steps_are_each_as_they_are_alone(vector, autoreset):
    envs = DictInfoToList(vector([functools.partial(race, each) for each in DURATIONS], autoreset_mode=autoreset))
    try:
        actions = np.random.default_rng(0).uniform(-1, 1, (STEPS, *envs.action_space.shape)).astype(np.float32)
        envs.reset(seed=7)
        steps = [envs.step(action) for action in actions]
    finally:
        envs.close()
    for i, duration in enumerate(DURATIONS):
        together = [(observation[i], reward[i], ended[i], info[i]) for observation, reward, _, ended, info in steps]
        assert sum(step[2] for step in together) >= 2
        np.testing.assert_equal(together, list(alone(duration, 7 + i, actions[:, i], autoreset)))


@pytest.mark.parametrize("mode", ["sync", "async"])
def test_make_vec_takes_no_render_mode_and_masks_the_metrics_until_the_end(mode):
    options = {"render_mode": None, "settings": {"duration": 0.1}}
    envs = gymnasium.make_vec("armlab:armlab/Arm-v0", num_envs=2, vectorization_mode=mode, **options)
    try:
        envs.reset(seed=0)
        first, last = (envs.step(np.zeros(envs.action_space.shape))[4]["metrics"] for _ in range(2))
        assert envs.render() == (None, None)
    finally:
        envs.close()
    assert "rms_error" not in first
    assert last["_rms_error"].all()
