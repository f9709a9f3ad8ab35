"""A Gymnasium environment over `armlab serve`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Literal

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from armlab.client import Answer, Client, Path

__all__ = ["CONTACT_COST", "ArmEnv", "default_reward", "score"]

Action = Literal["torque", "position", "velocity"]
Vector = NDArray[np.float32]

# How many goals one contact with a hand costs.
CONTACT_COST = 5.0
# Gymnasium asks for finite bounds. No reading of a sound run comes near these.
BOUND = 1e9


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

    There are no render modes: `view=True` opens armlab's own window.
    """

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
        render_mode: None = None,
        elbows: bool = False,
    ) -> None:
        if render_mode is not None:
            # Libraries that ask for pictures, such as Stable-Baselines3, take a TypeError to mean "try without".
            raise TypeError(f"`render_mode` can only be None, not {render_mode!r}: to watch, give `view=True`")
        self.client = Client(scene, lane=lane, settings=settings, view=view, executable=executable)
        described = self.client.description
        try:
            self.centre, self.scale = _action_range(described, action, scale)
        except ValueError:
            self.client.close()
            raise
        self._seen = ["hands", "elbows"] if elbows else ["hands"]
        joints, self._points = len(described["joints"]), len(described["hand_radii"]) * len(self._seen)
        size = 3 * joints + 3 + (1 + 3 * self._points if self._points else 0)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (joints,), np.float32)
        self.observation_space = gymnasium.spaces.Box(-BOUND, BOUND, (size,), np.float32)
        self._action, self._reward = action, reward
        self._ticks = max(1, round(period / described["timestep"]))
        self._answer = self.client.wait(0)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Vector, Answer]:
        """A seed is used as the scene's own, so `armlab run --seed` meets the same hands. Otherwise one is drawn."""
        super().reset(seed=seed)
        self._answer = self.client.reset(int(self.np_random.integers(2**63)) if seed is None else seed)
        return self._observation(), _Info(self._answer)

    def step(self, action: ArrayLike) -> tuple[Vector, float, bool, bool, Answer]:
        shares = np.asarray(action, dtype=float)
        if shares.shape != self.centre.shape:
            raise ValueError(f"an action has the shape {self.centre.shape}, not {shares.shape}")
        command = self.centre + self.scale * shares.clip(-1.0, 1.0)
        before, after = self._answer, self.client.ask({self._action: command.tolist(), "ticks": self._ticks})
        self._answer = after
        terminated = after["status"] != "ok"
        truncated = after["done"] and not terminated
        return self._observation(), self._reward(before, after), terminated, truncated, _Info(after)

    def render(self) -> None:
        """Draws nothing, as Gymnasium asks of an environment with no render mode."""

    def close(self) -> None:
        self.client.close()

    def _observation(self) -> Vector:
        now = self._answer
        values = now["q"] + now["v"] + now["tip"] + now["goal"]
        if frame := now["frame"]:
            values += [now["t"] - frame["taken"], *(x for key in self._seen for point in frame[key] for x in point)]
        elif self._points:
            values += [-1.0] + [0.0] * (3 * self._points)
        return np.array(values, dtype=np.float32)


def _action_range(
    described: Answer, action: str, scale: ArrayLike | None
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The command at the middle of each joint's range, and how far it is from there to either end."""
    # A joint with no limit has None, which becomes NaN.
    lower, upper, effort, speed = (np.array(described[key], float) for key in ("lower", "upper", "effort", "speed"))
    limits = {"torque": effort, "velocity": speed, "position": (upper - lower) / 2}
    if action not in limits:
        raise ValueError(f"`action` must be one of {', '.join(limits)}, not {action!r}")
    half = limits[action] if scale is None else np.broadcast_to(np.asarray(scale, float), lower.shape)
    if free := [joint for joint, size in zip(described["joints"], half, strict=True) if not np.isfinite(size)]:
        raise ValueError(f"there is no {action} limit on {', '.join(free)}: give `scale`, the size of an action of 1")
    return np.nan_to_num((lower + upper) / 2) if action == "position" else np.zeros_like(half), half
