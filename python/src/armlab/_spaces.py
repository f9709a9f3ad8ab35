"""What an action and an observation stand for, in one environment or in many."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

import gymnasium
import numpy as np
from numpy.typing import ArrayLike, NDArray

from armlab.client import Answer, Client

Action = Literal["torque", "position", "velocity"]

# What armlab calls the channels that a scene gives to a driver that does not choose.
USUAL = ["usual"]
# Gymnasium asks for finite bounds. No reading of a sound run comes near these.
BOUND = 1e9


class Spaces:
    """Those of the lane that `client` steps. If there can be none, the client is closed.

    An observation has the channels that the client observes: end to end if `is_flat`, and else by name.
    """

    def __init__(self, client: Client, action: Action, period: float, scale: ArrayLike | None, is_flat: bool) -> None:
        described = client.description
        try:
            self.centre, self.scale = _action_range(described, action, scale)
            self.ticks = max(1, round(period / described["timestep"]))
        except ValueError:
            client.close()
            raise
        self.steps_a_second = 1 / (self.ticks * described["timestep"])
        self.is_flat = is_flat
        self.action = gymnasium.spaces.Box(-1.0, 1.0, self.centre.shape, np.float32)
        by_name = gymnasium.spaces.Dict([(name, _box(described["channels"][name])) for name in described["observe"]])
        self._dtypes = {name: box.dtype for name, box in by_name.items()}
        self.observation: gymnasium.Space[Any] = gymnasium.spaces.flatten_space(by_name) if is_flat else by_name

    def observe(self, channels: Mapping[str, Any]) -> Any:
        """The observation that an answer's `observation` stands for, with a row for each copy if that has."""
        if self.is_flat:
            return np.concatenate(list(channels.values()), axis=-1, dtype=np.float32)
        return {name: np.array(values, self._dtypes[name]) for name, values in channels.items()}


def _box(channel: Answer) -> gymnasium.spaces.Box:
    if channel["dtype"] == "uint8":
        return gymnasium.spaces.Box(0, 255, tuple(channel["shape"]), np.uint8)
    return gymnasium.spaces.Box(-BOUND, BOUND, tuple(channel["shape"]), np.float32)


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
