"""Drive the armlab robot-arm simulator from Python, directly or as a Gymnasium environment."""

import gymnasium

from armlab.client import Answer, ArmlabError, ArmlabWarning, Client, RequestError, ServerError
from armlab.env import ArmEnv

__all__ = ["Answer", "ArmEnv", "ArmlabError", "ArmlabWarning", "Client", "RequestError", "ServerError"]

gymnasium.register("armlab/Arm-v0", entry_point="armlab.env:ArmEnv", vector_entry_point="armlab.vector:ArmsEnv")
