"""A lane as a Gymnasium environment in LeRobot's names and units. It does not need LeRobot."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Box, Dict
from numpy.typing import ArrayLike, NDArray

from armlab import _rewards
from armlab.client import Answer, Client, Path
from armlab.lerobot.layout import Layout, Part

__all__ = ["LeRobotEnv"]


class LeRobotEnv(gymnasium.Env[dict[str, Any], NDArray[np.float32]]):
    """Takes the actions of `armlab export`, and gives its frames, as `agent_pos`, `environment_state` and `pixels`.

    Unless `reset` is given a seed, episodes count up from the scene's, as an export's do.
    """

    def __init__(
        self,
        scene: Path,
        *,
        fps: float = 30,
        lane: str | None = None,
        settings: Mapping[str, Any] | None = None,
        view: bool = False,
    ) -> None:
        with Client(scene, lane=lane, settings=settings) as probe:
            described = probe.description
        self._fps, self._timestep = fps, described["timestep"]
        if not 0 < fps * self._timestep <= 1 + 1e-9:
            raise ValueError(f"`fps` must be above 0 and at most the scene's {1 / self._timestep:g} ticks, not {fps}")
        self._layout = layout = Layout(described["lerobot"])
        channels = described["channels"]
        self._cameras = {name.removeprefix("pixels."): name for name in channels if name.startswith("pixels.")}

        arm = layout.arm
        # A joint with no limit has None, which becomes NaN.
        ends = [(np.array(described[end], float) - arm.zero) / arm.size for end in ("lower", "upper")]
        low, high = np.nan_to_num(np.minimum(*ends), nan=-np.inf), np.nan_to_num(np.maximum(*ends), nan=np.inf)
        self.action_space = Box(low.astype(np.float32), high.astype(np.float32))
        pictures = {camera: channels[name]["shape"] for camera, name in self._cameras.items()}
        spaces: dict[str, gymnasium.Space[Any]] = {
            "agent_pos": Box(-np.inf, np.inf, arm.zero.shape),
            "environment_state": Box(-np.inf, np.inf, (sum(len(part.zero) for part in layout.environment),)),
        }
        if pictures:
            spaces["pixels"] = Dict([(camera, Box(0, 255, shape, np.uint8)) for camera, shape in pictures.items()])
        self.observation_space = Dict(spaces)

        observe = [part.channel for part in [arm, *layout.environment]] + list(self._cameras.values())
        self.client = Client(scene, lane=lane, settings=settings, view=view, observe=observe)
        self._seed: int = described["lerobot"]["seed"]
        self._frame = 0
        self._answer: Answer = {}

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        super().reset(seed=seed)
        if seed is not None:
            self._seed = seed
        elif self._frame > 0:
            # LeRobot resets on connecting, and again before it records. An episode with no step uses up no seed.
            self._seed += 1
        self._frame, self._answer = 0, self.client.reset(self._seed)
        return self._observation(), {"is_success": False}

    def step(self, action: ArrayLike) -> tuple[dict[str, Any], float, bool, bool, dict[str, Any]]:
        arm, numbers = self._layout.arm, np.asarray(action, float)
        if numbers.shape != arm.zero.shape:
            raise ValueError(f"an action has the shape {arm.zero.shape}, not {numbers.shape}")
        ticks = self._tick_of(self._frame + 1) - self._tick_of(self._frame)
        before, after = self._answer, self.client.position(arm.zero + arm.size * numbers, ticks)
        self._frame, self._answer = self._frame + 1, after
        reward, terminated = float(_rewards.reward(before, after)), bool(_rewards.is_terminal(after))
        info = {"is_success": after["metrics"]["success"] == 1}
        return self._observation(), reward, terminated, after["done"] and not terminated, info

    def close(self) -> None:
        self.client.close()

    def _tick_of(self, frame: int) -> int:
        """The nearest to the frame's time, as in an export. A frame is seldom a whole number of ticks."""
        return math.floor(frame / self._fps / float(self._timestep) + 0.5)

    def _observation(self) -> dict[str, Any]:
        channels = self._answer["observation"]

        def numbers(parts: list[Part]) -> NDArray[np.float32]:
            return np.concatenate([(channels[it.channel] - it.zero) / it.size for it in parts], dtype=np.float32)

        state = {"agent_pos": numbers([self._layout.arm]), "environment_state": numbers(self._layout.environment)}
        pixels = {camera: channels[name] for camera, name in self._cameras.items()}
        return state | {"pixels": pixels} if pixels else state
