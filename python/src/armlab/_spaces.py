"""What an action and an observation stand for, in one environment or in many."""

from __future__ import annotations

from typing import Literal

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from armlab.client import Answer, Client

Action = Literal["torque", "position", "velocity"]

# Gymnasium asks for finite bounds. No reading of a sound run comes near these.
BOUND = 1e9


class Spaces:
    """Those of the lane that `client` steps. If there can be none, the client is closed."""

    def __init__(self, client: Client, action: Action, period: float, scale: ArrayLike | None, elbows: bool) -> None:
        described = client.description
        try:
            self.centre, self.scale = _action_range(described, action, scale)
            self.ticks = max(1, round(period / described["timestep"]))
        except ValueError:
            client.close()
            raise
        self.steps_a_second = 1 / (self.ticks * described["timestep"])
        # The parts of a frame that are observed, and how many points they have in all.
        self.seen = ["hands", "elbows"] if elbows else ["hands"]
        self.points = len(described["hand_radii"]) * len(self.seen)
        joints = len(described["joints"])
        size = 3 * joints + 3 + (1 + 3 * self.points if self.points else 0)
        self.action = gymnasium.spaces.Box(-1.0, 1.0, (joints,), np.float32)
        self.observation = gymnasium.spaces.Box(-BOUND, BOUND, (size,), np.float32)


def command(
    action: ArrayLike, shape: tuple[int, ...] | None, centre: NDArray[np.float64], scale: NDArray[np.float64]
) -> NDArray[np.float64]:
    shares = np.asarray(action, dtype=float)
    if shares.shape != shape:
        raise ValueError(f"an action has the shape {shape}, not {shares.shape}")
    return np.asarray(centre + scale * shares.clip(-1.0, 1.0))


def check_render_mode(mode: str | None) -> None:
    if mode not in (None, "rgb_array"):
        # Libraries that ask for pictures, such as Stable-Baselines3, take a TypeError to mean "try without".
        raise TypeError(f"`render_mode` is None or 'rgb_array', not {mode!r}: to watch one arm, give `view=True`")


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
