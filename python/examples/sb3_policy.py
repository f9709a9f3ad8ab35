"""Trains a policy by PPO with stable-baselines3, on many arms at once, and races it as an ONNX file.

    pip install stable-baselines3 onnx onnxscript
    python sb3_policy.py

It starts from random weights, and learns to shuttle between two goals while a hand comes and goes.
"""

import argparse
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from stable_baselines3.common.vec_env import VecEnv

import armlab
from armlab.vector import ArmsEnv, default_rewards

SCENE = Path(__file__).with_suffix(".toml")
CHANNELS, RATE, ARMS = ["q", "goal", "hands"], 20, 32
# It trains with no dynamics and long ticks, and is judged with the scene's own.
QUICK = {"world.engine": "kinematic", "world.timestep": 0.025}


def rewards(before: armlab.Answer, after: armlab.Answer) -> Any:
    """Goals are too rare for a policy that starts at random, so getting nearer to one pays too."""
    was, now = (np.linalg.norm(before["goal"] - answer["q"], axis=1) for answer in (before, after))
    return default_rewards(before, after) + was - now


class Arms(VecEnv):
    """Gymnasium's vector environment as stable-baselines3's, which is older and differs."""

    def __init__(self, arms: ArmsEnv) -> None:
        self.arms = arms
        super().__init__(arms.num_envs, arms.single_observation_space, arms.single_action_space)

    def reset(self) -> Any:
        return self.arms.reset(seed=self._seeds)[0]

    def step_async(self, actions: Any) -> None:
        self.actions = actions

    def step_wait(self) -> Any:
        observations, reward, terminated, truncated, info = self.arms.step(self.actions)
        infos: list[dict[str, Any]] = [{} for _ in reward]
        for arm in np.flatnonzero(terminated | truncated):
            infos[arm] = {"terminal_observation": info["final_obs"][arm], "TimeLimit.truncated": truncated[arm]}
        return observations, reward, terminated | truncated, infos

    def close(self) -> None:
        self.arms.close()

    def get_attr(self, name: str, indices: Any = None) -> list[Any]:
        return [getattr(self.arms, name)] * self.arms.num_envs

    # The arms are no objects of Python's, so there is nothing to set, call or unwrap.
    set_attr = env_method = env_is_wrapped = None


class Features(BaseFeaturesExtractor):
    """What the policy is given: the channels, with the goal as seen from where the arm is."""

    def __init__(self, space: gymnasium.spaces.Dict) -> None:
        super().__init__(space, gymnasium.spaces.flatdim(space))

    def forward(self, seen: dict[str, Any]) -> Any:
        return torch.cat([seen["q"], torch.tanh(5 * (seen["goal"] - seen["q"])), 5 * seen["hands"] - 2], dim=1)


class Actor(torch.nn.Module):
    """The policy as armlab runs it: channels in, and its mean action out, as velocities in SI units."""

    def __init__(self, policy: Any, speeds: Any) -> None:
        super().__init__()
        self.layers = torch.nn.Sequential(policy.features_extractor, policy.mlp_extractor.policy_net, policy.action_net)
        self.speeds = torch.tensor(speeds, dtype=torch.float32)

    def forward(self, *channels: Any) -> Any:
        return self.layers(dict(zip(CHANNELS, channels, strict=True))).clamp(-1, 1) * self.speeds


def race(name: str, settings: dict[str, Any], seeds: int) -> None:
    with armlab.Client(SCENE, settings=settings, copies=seeds) as arms:
        arms.reset(seed=1000)
        runs = [run["metrics"] for run in arms.wait()["ended"]]
    goals, contacts = (np.mean([run[metric] for run in runs]) for metric in ("goals", "contacts"))
    print(f"{name}: {goals:.1f} goals and {contacts:.2f} contacts in a run")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--steps", type=int, default=400_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, default=Path("ppo.onnx"))
    options = parser.parse_args()

    arms = ArmsEnv(
        ARMS, SCENE, period=1 / RATE, observe=CHANNELS, reward=rewards, settings=QUICK, autoreset_mode="SameStep"
    )
    # The network is so small that more threads would only take time from the arms.
    torch.set_num_threads(1)
    ppo = PPO(
        "MultiInputPolicy",
        Arms(arms),
        learning_rate=lambda left: 2e-3 * left,
        n_steps=128,
        batch_size=512,
        gamma=0.97,
        policy_kwargs={"features_extractor_class": Features, "log_std_init": -1},
        seed=options.seed,
        device="cpu",
    )
    actor = Actor(ppo.learn(options.steps).policy, arms.scale).eval()
    example = tuple(torch.from_numpy(values[:1]) for values in arms.reset()[0].values())
    arms.close()
    torch.onnx.export(actor, example, options.out, input_names=CHANNELS, output_names=["velocity"], verbose=False)

    race("blind", {}, 20)
    race("PPO", {"agent": {"kind": "network", "network": options.out.resolve(), "rate": RATE, "inference": 0}}, 20)


if __name__ == "__main__":
    main()
