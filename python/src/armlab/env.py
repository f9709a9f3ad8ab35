"""A Gymnasium environment over `armlab serve`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from armlab._spaces import Action, Spaces, check_render_mode, command
from armlab.client import Answer, Client, Path

__all__ = ["CONTACT_COST", "ArmEnv", "default_reward", "score"]

Vector = NDArray[np.float32]

# How many goals one contact with a hand costs.
CONTACT_COST = 5.0


def score(answer: Answer) -> float:
    """The goals reached so far, less `CONTACT_COST` for each contact."""
    metrics = answer["metrics"]
    return float((metrics["goals"] or 0) - CONTACT_COST * (metrics["contacts"] or 0))


def default_reward(before: Answer, after: Answer) -> float:
    """The change in `score`. A task with no goals to count also pays for its squared error, over time."""
    reward = score(after) - score(before)
    if after["metrics"]["goals"] is None:
        squared_error = sum((goal - q) ** 2 for goal, q in zip(after["goal"], after["q"], strict=True))
        reward -= squared_error * (after["t"] - before["t"])
    return reward


class _Info(dict[str, Any]):
    """An answer without its nulls, as a vector environment can stack a key only if it always holds one type.

    Asking for a key that was left out still gives None.
    """

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        self._nulls: set[str] = set()
        for key, value in answer.items():
            if value is None:
                self._nulls.add(key)
            else:
                self[key] = _Info(value) if isinstance(value, dict) else value

    def __missing__(self, key: str) -> None:
        if key not in self._nulls:
            raise KeyError(key)


class ArmEnv(gymnasium.Env[Vector, Vector]):
    """One lane of a scene, as its sensors report it.

    An action has a number from -1 to 1 for each joint, and is held for `period` seconds. It stands for
    `centre + scale * action`: by default the joint's whole range of `action`, which is torque, position or velocity.

    An observation is `q`, `v`, `tip` and `goal`, end to end. If the scene has hands, the age of the camera's newest
    frame follows, and then each hand's x, y, z in it. Before the first frame the age is -1 and the hands are zeros.
    With `elbows=True`, each elbow's x, y, z comes last. A hand or an elbow that does not exist reads as zeros.
    `info` is armlab's answer, without the keys that have no value yet.

    An episode is truncated at the scene's duration, and terminates only if the simulation diverges.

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
        elbows: bool = False,
        vary: Mapping[str, Any] | None = None,
    ) -> None:
        check_render_mode(render_mode)
        self.client = Client(scene, lane=lane, settings=settings, view=view, executable=executable, vary=vary)
        self._spaces = spaces = Spaces(self.client, action, period, scale, elbows)
        self.centre, self.scale = spaces.centre, spaces.scale
        self.action_space, self.observation_space = spaces.action, spaces.observation
        self.render_mode = render_mode
        self.metadata = self.metadata | {"render_fps": spaces.steps_a_second}
        self._action, self._reward = action, reward
        self._answer = self.client.wait(0)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, Answer]:
        """A seed is used as the scene's own, so `armlab run --seed` meets the same hands. Otherwise one is drawn."""
        super().reset(seed=seed)
        self._answer = self.client.reset(int(self.np_random.integers(2**63)) if seed is None else seed)
        return self._observation(), _Info(self._answer)

    def step(self, action: ArrayLike) -> tuple[Vector, float, bool, bool, Answer]:
        values = command(action, self.centre.shape, self.centre, self.scale).tolist()
        before, after = self._answer, self.client.ask({self._action: values, "ticks": self._spaces.ticks})
        self._answer = after
        terminated = after["status"] != "ok"
        truncated = after["done"] and not terminated
        return self._observation(), self._reward(before, after), terminated, truncated, _Info(after)

    def render(self) -> Any:
        return self.client.picture() if self.render_mode else None

    def close(self) -> None:
        self.client.close()

    def _observation(self) -> Vector:
        now, seen, points = self._answer, self._spaces.seen, self._spaces.points
        values = now["q"] + now["v"] + now["tip"] + now["goal"]
        if frame := now["frame"]:
            values += [now["t"] - frame["taken"], *(x for key in seen for point in frame[key] for x in point)]
        elif points:
            values += [-1.0] + [0.0] * (3 * points)
        return np.array(values, dtype=np.float32)
