"""The model of an arm: its kinematics and dynamics, worked out by an `armlab serve` process."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Model"]

Array = NDArray[np.float64]

# As base64, this many fit in the longest line that `serve` reads.
NUMBERS_IN_A_REQUEST = 6000


class Model:
    """τ = M(q)·a + C(q, v)·v + g(q), and where the tip is, in SI units and the world's frame.

    Each argument is one state, or an array with states along its last axis. They are broadcast together, as in NumPy.
    M has the joints' armature. Their damping, dry friction and springs are in none of the terms.
    """

    def __init__(self, ask: Callable[[Mapping[str, Any]], Mapping[str, Any]], joints: Sequence[str]) -> None:
        self._ask = ask
        self.joints = tuple(joints)

    def pose(self, q: ArrayLike) -> Array:
        """The tip's, as a 4 by 4 matrix."""
        return self._work_out("pose", (4, 4), self._states(q=q))

    def jacobian(self, q: ArrayLike) -> Array:
        """The tip's, 6 by n: three rows of linear velocity, and then three of angular."""
        return self._work_out("jacobian", (6, len(self.joints)), self._states(q=q))

    def mass_matrix(self, q: ArrayLike) -> Array:
        """M(q)."""
        return self._work_out("mass_matrix", (len(self.joints),) * 2, self._states(q=q))

    def coriolis_matrix(self, q: ArrayLike, v: ArrayLike) -> Array:
        """C(q, v), in Christoffel form."""
        return self._work_out("coriolis_matrix", (len(self.joints),) * 2, self._states(q=q, v=v))

    def gravity(self, q: ArrayLike) -> Array:
        """g(q): the torques that hold the arm still."""
        return self._work_out("gravity", (len(self.joints),), self._states(q=q))

    def inverse_dynamics(self, q: ArrayLike, v: ArrayLike, a: ArrayLike) -> Array:
        """The torques that give the accelerations `a`."""
        return self._work_out("inverse_dynamics", (len(self.joints),), self._states(q=q, v=v, a=a))

    def forward_dynamics(self, q: ArrayLike, v: ArrayLike, tau: ArrayLike) -> Array:
        """The accelerations that the torques `tau` give."""
        return self._work_out("forward_dynamics", (len(self.joints),), self._states(q=q, v=v, tau=tau))

    def ik(self, target: ArrayLike, near: ArrayLike | None = None) -> Array:
        """Joint positions, within the limits and close to `near`, that put the tip at a point or a 4 by 4 pose.

        `near` is zeros unless given. A target that cannot be reached raises `RequestError`, which says why.
        """
        wanted, quantity = np.asarray(target, dtype=float), "ik_point"
        if wanted.shape[-2:] == (4, 4):
            wanted, quantity = wanted.reshape(*wanted.shape[:-2], 16), "ik_pose"
        elif wanted.shape[-1:] != (3,):
            raise ValueError(f"a target is x, y, z or a 4 by 4 pose, and this one has the shape {wanted.shape}")
        start = self._states(near=np.zeros(len(self.joints)) if near is None else near)
        return self._work_out(quantity, (len(self.joints),), [*start, wanted])

    def _states(self, **given: ArrayLike) -> list[Array]:
        arrays = [np.asarray(values, dtype=float) for values in given.values()]
        for name, array in zip(given, arrays, strict=True):
            if array.shape[-1:] != (len(self.joints),):
                joints = ", ".join(self.joints)
                raise ValueError(f"`{name}` has the shape {array.shape}, but needs a number for each of {joints}")
        return arrays

    def _work_out(self, quantity: str, shape: tuple[int, ...], parts: Sequence[Array]) -> Array:
        batch = np.broadcast_shapes(*(part.shape[:-1] for part in parts))
        states = np.concatenate([np.broadcast_to(part, (*batch, part.shape[-1])) for part in parts], axis=-1)
        states = np.ascontiguousarray(states.reshape(-1, states.shape[-1]), dtype="<f8")
        results = np.empty((len(states), *shape))
        step = NUMBERS_IN_A_REQUEST // states.shape[1]
        for first in range(0, len(states), step):
            packed = base64.b64encode(states[first : first + step].tobytes()).decode()
            answer = self._ask({"model": {"quantity": quantity, "states": packed}})
            results[first : first + step] = answer["table"].reshape(-1, *shape)
        return results.reshape(*batch, *shape)
