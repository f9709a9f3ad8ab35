"""Which channels make up LeRobot's features, and in what units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Part:
    """A channel of numbers, in which each is `zero + size * number` for LeRobot's number."""

    channel: str
    zero: NDArray[np.float64]
    size: NDArray[np.float64]


class Layout:
    """From the `lerobot` of a client's description, or of an export's `meta/armlab.json`.

    `arm` is the state, and has the units of an action too. `environment` is the environment state, end to end.
    """

    def __init__(self, described: Mapping[str, Any]) -> None:
        self.arm = Part("q", np.array(described["zero"]), np.array(described["size"]))
        self.environment = [
            Part(part["channel"], self.arm.zero, self.arm.size)
            if part["is_joints"]
            else Part(part["channel"], np.zeros(part["size"]), np.ones(part["size"]))
            for part in described["environment"]
        ]
