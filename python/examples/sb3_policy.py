"""Trains a policy with stable-baselines3, exports it as ONNX, and races it in a lane of its own.

    pip install stable-baselines3 onnx onnxscript
    python sb3_policy.py

It shows the way from any trainer into armlab. With the default steps, PPO is far from having learned the task.
"""

import argparse
from pathlib import Path

import torch  # type: ignore[import-not-found, unused-ignore]
from stable_baselines3 import PPO  # type: ignore[import-not-found, unused-ignore]

import armlab
from armlab.env import default_reward

SCENE, RATE = "learned", 20


def reward(before: armlab.Answer, after: armlab.Answer) -> float:
    """Goals are too rare for a policy that starts at random, so getting nearer to one pays too."""

    def distance(now: armlab.Answer) -> float:
        return float(sum(abs(goal - q) for goal, q in zip(before["goal"], now["q"], strict=True)))

    return default_reward(before, after) + distance(before) - distance(after)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--steps", type=int, default=20_000)
    parser.add_argument("--out", type=Path, default=Path("ppo.onnx"))
    options = parser.parse_args()

    quick = {"world.engine": "kinematic", "world.timestep": 0.01}
    with armlab.ArmEnv(SCENE, period=1 / RATE, reward=reward, settings=quick) as env:
        policy = PPO("MlpPolicy", env, seed=0, device="cpu").learn(options.steps).policy
        observation, _ = env.reset(seed=0)

    # The actor alone: one observation in, and the mean action out. armlab clips that, as the environment does.
    actor = torch.nn.Sequential(policy.mlp_extractor.policy_net, policy.action_net)
    torch.onnx.export(actor, (torch.from_numpy(observation[None]),), options.out)

    for name, network in [("PPO", options.out.resolve()), ("dodger", "dodger")]:
        with armlab.Client(SCENE, lane="trained", settings={"agent.network": network}) as arm:
            metrics = arm.wait()["metrics"]
        print(f"{name}: {metrics['goals']} goals, {metrics['contacts']} contacts")


if __name__ == "__main__":
    main()
