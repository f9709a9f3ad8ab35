"""What a checkpoint's files say: which policy it holds, and what its numbers stand for. It does not need PyTorch."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from armlab.client import ArmlabError, Client
from armlab.lerobot.layout import Layout
from armlab.robot import Robot

STATE, ENVIRONMENT, IMAGES = "observation.state", "observation.environment_state", "observation.images."
NAME_THE_SCENE = "Give --scene, with the scene that it was trained for, or the twin that was fitted to its data."


class CheckpointError(ArmlabError, ValueError):
    """A checkpoint cannot be made a network."""


class Checkpoint:
    """An ACT policy as `lerobot-train` saved it. `path` may also be the folder of its step, or of the whole run."""

    def __init__(self, path: Path, scene: str | None = None) -> None:
        folders = [path, path / "pretrained_model", path / "checkpoints/last/pretrained_model"]
        self.folder = next((folder for folder in folders if (folder / "config.json").is_file()), path)
        self.config = _read(self.folder / "config.json")
        if (kind := self.config.get("type")) != "act":
            raise CheckpointError(
                f"{self.folder} holds a `{kind}` policy, and only `act` can be made a network. "
                "Judge it with `lerobot-eval --env.type=armlab`."
            )
        data_set = self._data_set()
        # The rate at which its actions are to be played, if that is known.
        self.fps: float | None = _read(data_set / "meta/info.json").get("fps") if data_set else None
        if scene is not None:
            self.layout = _layout_of_scene(scene)
        elif data_set is not None:
            self.layout = _layout_of_data_set(data_set)
        else:
            raise CheckpointError(f"the data that {self.folder} was trained on is not here. {NAME_THE_SCENE}")
        self._check_features(f"`{scene or data_set}`")

    def _data_set(self) -> Path | None:
        if not (training := self.folder / "train_config.json").is_file():
            return None
        named = _read(training).get("dataset", {})
        hugging_face = Path(os.environ.get("HF_HOME", "~/.cache/huggingface"))
        home = Path(os.environ.get("HF_LEROBOT_HOME", hugging_face / "lerobot")).expanduser()
        folder = Path(named.get("root") or home / str(named.get("repo_id")))
        return folder if (folder / "meta/info.json").is_file() else None

    def _check_features(self, source: str) -> None:
        joints, environment = len(self.layout.arm.zero), sum(len(part.zero) for part in self.layout.environment)
        sizes = {"action": joints, STATE: joints, ENVIRONMENT: environment}
        for name, feature in (self.config["input_features"] | self.config["output_features"]).items():
            if name.startswith(IMAGES) and feature["shape"][0] == 3:
                continue
            if name not in sizes:
                raise CheckpointError(f"the policy reads `{name}`, which no channel of armlab's stands for")
            if feature["shape"] != [sizes[name]]:
                cause = f"the policy's `{name}` has the shape {feature['shape']}, but {source} gives [{sizes[name]}]"
                raise CheckpointError(f"{cause}. {NAME_THE_SCENE}")


def _layout_of_scene(scene: str) -> Layout:
    with Client(scene) as client:
        return Layout(client.description["lerobot"])


def _layout_of_data_set(folder: Path) -> Layout:
    ours = folder / "meta/armlab.json"
    if ours.is_file() and (described := _read(ours).get("lerobot")):
        return Layout(described)
    kind = str(_read(folder / "meta/info.json").get("robot_type"))
    if not kind.startswith(("so_follower", "so100", "so101")):
        raise CheckpointError(f"the policy was trained on {folder}, of the robot `{kind}`. {NAME_THE_SCENE}")
    # A recording does not say its units. armlab works them out from its readings, as it does to replay them.
    with Robot("so101", settings={"task": {"kind": "replay", "log": folder.resolve()}}) as arm:
        return Layout(arm.client.description["lerobot"] | {"environment": []})


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, TypeError, ValueError) as cause:
        raise CheckpointError(f"cannot read {path}: {cause}") from cause
