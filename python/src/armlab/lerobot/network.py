"""An ACT policy as a network over channels, in SI units.

channels → LeRobot's units → the checkpoint's normalisers → ACT → its unnormaliser → `position`
"""

from __future__ import annotations

import logging
from typing import Any

import torch
from lerobot.configs import PreTrainedConfig
from lerobot.policies.act.modeling_act import ACTPolicy
from lerobot.policies.factory import make_pre_post_processors
from lerobot.processor import NormalizerProcessorStep

from armlab.lerobot.checkpoint import ENVIRONMENT, IMAGES, STATE, Checkpoint


class Network(torch.nn.Module):
    """Takes the channels in `inputs`, and gives as many actions as LeRobot would use of each chunk."""

    def __init__(self, checkpoint: Checkpoint) -> None:
        super().__init__()
        config = PreTrainedConfig.from_pretrained(checkpoint.folder)
        # The checkpoint has the ResNet's weights too, so there is nothing to download.
        config.device, config.pretrained_backbone_weights = "cpu", None
        self.policy = ACTPolicy.from_pretrained(checkpoint.folder, config=config, strict=True)
        self.before, self.after = make_pre_post_processors(
            config, pretrained_path=checkpoint.folder, preprocessor_overrides={"device_processor": {"device": "cpu"}}
        )
        self.is_ensemble = config.temporal_ensemble_coeff is not None
        self.actions = config.chunk_size if self.is_ensemble else config.n_action_steps
        self.arm = checkpoint.layout.arm

        parts = {STATE: [self.arm], ENVIRONMENT: checkpoint.layout.environment}
        self.parts = {feature: parts[feature] for feature in parts if feature in config.input_features}
        self.cameras = {feature: "pixels." + feature.removeprefix(IMAGES) for feature in config.image_features}
        # An example of each channel, in order.
        self.inputs = {part.channel: torch.zeros(1, len(part.zero)) for each in self.parts.values() for part in each}
        for feature, channel in self.cameras.items():
            colours, height, width = config.input_features[feature].shape
            self.inputs[channel] = torch.zeros(1, height, width, colours, dtype=torch.uint8)
        normalisers = [step for step in self.before.steps if isinstance(step, NormalizerProcessorStep)]
        self.statistics = {name: values for step in normalisers for name, values in step.state_dict().items()}

    def forward(self, *inputs: Any) -> Any:
        channels = dict(zip(self.inputs, inputs, strict=True))
        batch = {feature: channels[name].float().permute(0, 3, 1, 2) / 255 for feature, name in self.cameras.items()}
        for feature, parts in self.parts.items():
            numbers = [(channels[part.channel] - _tensor(part.zero)) / _tensor(part.size) for part in parts]
            batch[feature] = self._with_exact_constants(feature, torch.cat(numbers, dim=1))
        chunk = self.after(self.policy.predict_action_chunk(self.before(batch))[:, : self.actions])
        return _tensor(self.arm.zero) + _tensor(self.arm.size) * chunk

    def _with_exact_constants(self, feature: str, numbers: Any) -> Any:
        """LeRobot divides an entry that never changed in training by 1e-8, which would make a rounding error huge."""
        low, high = (self.statistics.get(f"{feature}.{end}") for end in ("min", "max"))
        if low is None or high is None:
            return numbers
        rounding = torch.where(low == high, 1e-5 * (1 + low.abs()), 0)
        return torch.where((numbers - low).abs() < rounding, low, numbers)

    def onnx(self) -> bytes:
        """One file, with the weights in it."""
        inputs = tuple(self.inputs.values())
        names = {"input_names": list(self.inputs), "output_names": ["position"]}
        # It would warn of each sum that it cannot do in advance.
        logging.getLogger("onnxscript").setLevel(logging.ERROR)
        model = torch.onnx.export(self.eval(), inputs, **names, verbose=False).model_proto
        # The exporter notes where each node came from, with the paths of this computer.
        for node in model.graph.node:
            del node.metadata_props[:]
        return bytes(model.SerializeToString())


def _tensor(numbers: Any) -> Any:
    return torch.tensor(numbers.tolist())
