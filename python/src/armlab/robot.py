"""A robot's model on its own, with no scene."""

from __future__ import annotations

import pathlib
import tempfile
from collections.abc import Mapping
from typing import Any

from armlab.client import Client, Path
from armlab.model import Model

__all__ = ["Robot"]


class Robot(Model):
    """A built-in arm such as "ur5", or a URDF, xacro, MJCF or Denavit-Hartenberg file.

    `settings` are scene keys, such as {"robot.tip": "tool0", "world.gravity": [0, 0, -1.62]}. `executable` is as a
    `Client`'s.
    """

    def __init__(
        self, source: Path, *, settings: Mapping[str, Any] | None = None, executable: Path | None = None
    ) -> None:
        with tempfile.TemporaryDirectory() as folder:
            # On this engine, an arm with no masses still has its kinematics.
            scene = pathlib.Path(folder, "robot.toml")
            scene.write_text('world.engine = "kinematic"\n', encoding="utf-8")
            self.client = Client(scene, settings={"robot.source": source, **(settings or {})}, executable=executable)
        super().__init__(self.client.ask, self.client.description["joints"])

    def close(self) -> None:
        """Ends its process. That also happens when it is collected, and when Python exits."""
        self.client.close()

    def __enter__(self) -> Robot:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
