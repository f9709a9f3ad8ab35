"""Drive the armlab robot-arm simulator from Python, directly or as a Gymnasium environment."""

import gymnasium

from armlab.client import Answer, ArmlabError, Client, RequestError, ServerError
from armlab.env import ArmEnv

__all__ = ["Answer", "ArmEnv", "ArmlabError", "Client", "RequestError", "ServerError"]

gymnasium.register("armlab/Arm-v0", entry_point="armlab.env:ArmEnv")
# Under one name, `make_vec` would always choose this one, and so refuse the `wrappers` that it takes for the other.
gymnasium.register("armlab/Arms-v0", vector_entry_point="armlab.vector:ArmsEnv")
