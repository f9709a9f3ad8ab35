"""The window's own work for a frame, with no drawing."""

import tempfile
from pathlib import Path

from measure import bench, cost, row, show, written


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        crowd = Path(folder, "crowd.toml")
        cost("new", crowd, "--from=hand_race")
        kinds = ["classical", "policy"] * 9
        lanes = "".join(f"\n[[lane]]\nname = 'copy{i}'\nagent.kind = '{kind}'\n" for i, kind in enumerate(kinds))
        scenes = {
            "`desk`": "desk",
            "`hand_race`": "hand_race",
            "With 20 lanes": written(crowd, crowd.read_text() + lanes),
        }
        figures = {name: bench("frames", scene) for name, scene in scenes.items()}
    keys = ["frame_median_ms", "frame_p95_ms", "megabytes"]
    rows = [row(name, (scene[key] for key in keys)) for name, scene in figures.items()]
    show(["A frame", "Median, ms", "95th percentile", "MB"], rows)


if __name__ == "__main__":
    main()
