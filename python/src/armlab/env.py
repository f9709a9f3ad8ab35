"""A Gymnasium environment over `armlab serve`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from armlab import _rewards
from armlab._rewards import CONTACT_COST
from armlab._spaces import USUAL, Action, Spaces, check_render_mode, command
from armlab.client import Answer, Client, Path

__all__ = ["CONTACT_COST", "ArmEnv", "default_reward", "score"]

Vector = NDArray[np.float32]


def score(answer: Answer) -> float:
    """An answer's or an `info`'s goals so far, or its episodic task's success, less `CONTACT_COST` a contact."""
    return float(_rewards.score(answer))


def default_reward(before: Answer, after: Answer) -> float:
    """The change in `score`. A task with no goals to count also pays for its squared error, over time."""
    return float(_rewards.reward(before, after))


def _info(answer: Answer) -> Answer:
    """An answer without its nulls, as a vector environment can stack a key only if it always holds one type."""
    told = {key: value for key, value in answer.items() if value is not None and key != "observation"}
    return {key: _info(value) if isinstance(value, dict) else value for key, value in told.items()}


class ArmEnv(gymnasium.Env[Any, Vector]):
    """One lane of a scene, as its sensors report it.

    An action has a number from -1 to 1 for each joint, and is held for `period` seconds. It stands for
    `centre + scale * action`: by default the joint's whole range of `action`, which is torque, position or velocity.

    An observation is the scene's usual channels, end to end. With `observe`, such as `["q", "objects"]`, it is a
    dictionary of those. `client.description["channels"]` has all that the scene offers.
    `info` is armlab's answer, without the keys that have no value yet.

    An episode is truncated at the scene's duration, and terminates if the simulation diverges, or an episodic task
    succeeds. That sets `info["is_success"]`.

    `render_mode="rgb_array"` gives plain pictures with no display, and `view=True` opens armlab's own window.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 20}  # noqa: RUF012 - Gymnasium's own attribute

    def __init__(
        self,
        scene: Path = "hand_race",
        *,
        action: Action = "velocity",
        period: float = 0.05,
        scale: ArrayLike | None = None,
        reward: Callable[[Answer, Answer], float] = default_reward,
        lane: str | None = None,
        settings: Mapping[str, Any] | None = None,
        view: bool = False,
        executable: Path | None = None,
        render_mode: str | None = None,
        observe: Sequence[str] | None = None,
        vary: Mapping[str, Any] | None = None,
    ) -> None:
        check_render_mode(render_mode)
        self.client = Client(
            scene, lane=lane, settings=settings, view=view, executable=executable, vary=vary, observe=observe or USUAL
        )
        self._spaces = spaces = Spaces(self.client, action, period, scale, is_flat=not observe)
        self.centre, self.scale = spaces.centre, spaces.scale
        self.action_space, self.observation_space = spaces.action, spaces.observation
        self.render_mode = render_mode
        self.metadata = self.metadata | {"render_fps": spaces.steps_a_second}
        self._action, self._reward = action, reward
        self._answer = self.client.wait(0)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, Answer]:
        """A seed is used as the scene's own, so `armlab run --seed` meets the same hands. Otherwise one is drawn."""
        super().reset(seed=seed)
        self._answer = self.client.reset(int(self.np_random.integers(2**63)) if seed is None else seed)
        return self._spaces.observe(self._answer["observation"]), _info(self._answer)

    def step(self, action: ArrayLike) -> tuple[Any, float, bool, bool, Answer]:
        values = command(action, self.centre.shape, self.centre, self.scale).tolist()
        before, after = self._answer, self.client.ask({self._action: values, "ticks": self._spaces.ticks})
        self._answer = after
        success = after["metrics"]["success"]
        terminated = bool(_rewards.is_terminal(after))
        truncated = after["done"] and not terminated
        observation = self._spaces.observe(after["observation"])
        info = _info(after) if success is None else _info(after) | {"is_success": success == 1}
        return observation, self._reward(before, after), terminated, truncated, info

    def render(self) -> Any:
        return self.client.picture() if self.render_mode else None

    def close(self) -> None:
        self.client.close()
