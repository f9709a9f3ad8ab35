"""Makes a trained ACT policy an ONNX file over armlab's channels, with its units and normalisers folded in."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path

from armlab.client import ArmlabError
from armlab.lerobot.checkpoint import Checkpoint, CheckpointError

# That of armlab's `ensemble`, and of ACT's paper.
ENSEMBLE_DECAY = 0.01


def convert(path: Path, out: Path, scene: str | None) -> None:
    if out.suffix.lower() != ".onnx":
        raise CheckpointError(f"--out must end in .onnx, and {out} does not")
    checkpoint = Checkpoint(path, scene)
    # Only now, as PyTorch takes seconds to load.
    from armlab.lerobot.network import Network

    network = Network(checkpoint)
    out.parent.mkdir(parents=True, exist_ok=True)
    staged = out.with_name(f".{out.name}.part")
    try:
        staged.write_bytes(network.onnx())
        staged.replace(out)
    finally:
        staged.unlink(missing_ok=True)

    if (decay := checkpoint.config.get("temporal_ensemble_coeff")) not in (None, ENSEMBLE_DECAY):
        print(f"warning: armlab's ensemble decays by {ENSEMBLE_DECAY}, and the policy's by {decay}", file=sys.stderr)
    print(f"Wrote {out}, which reads {', '.join(network.inputs)}. To play it as LeRobot does:\n")
    print(f'[agent]\nkind = "network"\nnetwork = {json.dumps(str(out), ensure_ascii=False)}')
    print(f"rate = {checkpoint.fps:g}" if checkpoint.fps else "rate = 30    # or whatever fps it was trained at")
    print(f'inference = 0\nchunking = "{"ensemble" if network.is_ensemble else "wait"}"')


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m armlab.lerobot", description=__doc__)
    parser.add_argument("checkpoint", type=Path, help="a folder that lerobot-train wrote")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.onnx")
    parser.add_argument("--scene", help="take the units and channels from this scene, and not from the training data")
    options = parser.parse_args()
    try:
        convert(options.checkpoint, options.out, options.scene)
    except ModuleNotFoundError as cause:
        parser.exit(2, f"error: {cause}. This needs Python 3.12 and `pip install 'armlab[lerobot]'`.\n")
    except (ArmlabError, OSError) as cause:
        parser.exit(2, f"error: {cause}\n")


if __name__ == "__main__":
    main()
