"""`--env.type=armlab` and `--robot.type=armlab`. Importing this registers them with LeRobot."""

import math
from dataclasses import dataclass, field
from typing import Any

from lerobot.envs import EnvConfig
from lerobot.robots import RobotConfig
from lerobot.robots.sim_robot import SimRobot, SimRobotConfig

from armlab.client import Client


@EnvConfig.register_subclass("armlab")
@dataclass
class ArmlabEnvConfig(EnvConfig):
    # A built-in scene, or a scene file.
    task: str = "cube"
    # The lane to drive. Default: the first.
    lane: str | None = None
    # Scene keys, such as '{duration: 60, servo.preset: twin.toml}'.
    settings: dict[str, Any] = field(default_factory=dict)
    # Whether to open armlab's window.
    view: bool = False

    def sim_settings(self) -> dict[str, Any]:
        if "," in self.task:
            raise ValueError(f"`{self.task}`: LeRobot reads a comma as a list of tasks, and armlab takes one scene")
        with Client(self.task, lane=self.lane, settings=self.settings) as probe:
            described = probe.description
        names = tuple(f"{joint}.pos" for joint in described["joints"])
        options = {"scene": self.task, "fps": self.fps, "lane": self.lane, "settings": self.settings, "view": self.view}
        return {
            "type": "gym",
            "task": self.task,
            "fps": self.fps,
            "control_mode": "position",
            "state_names": names,
            "action_names": names,
            "robot_type": described["lerobot"]["robot_type"],
            "kwargs": {
                "gym_id": "armlab/LeRobot-v0",
                "gym_kwargs": options | {"max_episode_steps": math.ceil(described["duration"] * self.fps - 1e-6)},
                "instruction": described["lerobot"]["task"],
            },
        }


@RobotConfig.register_subclass("armlab")
@dataclass
class ArmlabRobotConfig(SimRobotConfig):
    env: ArmlabEnvConfig = field(default_factory=ArmlabEnvConfig)


class ArmlabRobot(SimRobot):
    """LeRobot finds this class by the name of its config."""

    config_class = ArmlabRobotConfig
    name = "armlab"
