"""Drive the armlab robot-arm simulator from Python, directly or as a Gymnasium environment."""

import gymnasium

from armlab.client import Answer, ArmlabError, ArmlabWarning, Client, RequestError, ServerError
from armlab.env import ArmEnv
from armlab.model import Model
from armlab.robot import Robot

__all__ = [
    "Answer",
    "ArmEnv",
    "ArmlabError",
    "ArmlabWarning",
    "Client",
    "Model",
    "RequestError",
    "Robot",
    "ServerError",
]

gymnasium.register("armlab/Arm-v0", entry_point="armlab.env:ArmEnv", vector_entry_point="armlab.vector:ArmsEnv")
gymnasium.register("armlab/LeRobot-v0", entry_point="armlab.lerobot.env:LeRobotEnv")
