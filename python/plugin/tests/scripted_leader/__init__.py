"""`--teleop.type=scripted`: stands in for a leader arm, by playing the actions of a data set."""

from dataclasses import dataclass

from lerobot.datasets.lerobot_dataset import LeRobotDataset
from lerobot.teleoperators import Teleoperator, TeleoperatorConfig


@TeleoperatorConfig.register_subclass("scripted")
@dataclass
class ScriptedConfig(TeleoperatorConfig):
    root: str = ""


class Scripted(Teleoperator):
    config_class, name = ScriptedConfig, "scripted"
    is_connected = is_calibrated = True
    action_features = feedback_features = {}

    def __init__(self, config):
        super().__init__(config)
        data = LeRobotDataset("me/demos", root=config.root, episodes=[0])
        names = data.features["action"]["names"]
        self.action_features = dict.fromkeys(names, float)
        self.actions = [dict(zip(names, row["action"].tolist(), strict=True)) for row in data.select_columns("action")]

    def get_action(self):
        return self.actions.pop(0) if len(self.actions) > 1 else self.actions[0]

    def nothing(self, *_):
        pass

    connect = disconnect = calibrate = configure = send_feedback = nothing
