"""Measures how sweeps scale with cores, and their memory with runs. Start it with benches/run."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

ARMLAB = os.environ.get("ARMLAB", "armlab")
SCENE = """
robot.source = "so101"
task = { kind = "step", to = 0.3 }
reality.noise = 1e-4
"""


def sweep(scene: Path, runs: int, duration: float, jobs: int) -> tuple[float, float]:
    """The seconds that it took, and its peak memory in MiB."""
    with tempfile.TemporaryDirectory() as out:
        options = [f"--set=duration={duration}", "--vary=controller.wn=10,20", f"--seeds={runs // 2}", f"--jobs={jobs}"]
        began, peak = time.perf_counter(), 0.0
        command = [ARMLAB, "sweep", str(scene), *options, "--out", out]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            # The peak that wait4 gives would include this Python's, from before the exec.
            while process.poll() is None:
                status = Path(f"/proc/{process.pid}/status").read_text().splitlines()
                peak = next((int(line.split()[1]) / 1024 for line in status if line.startswith("VmHWM")), peak)
                time.sleep(0.01)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        return time.perf_counter() - began, peak


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder, "bench.toml")
        scene.write_text(SCENE)
        one, two = (min(sweep(scene, 200, 0.5, jobs)[0] for _ in range(3)) for jobs in (1, 2))
        print(f"200 runs: {one:.2f} s on one core, {two:.2f} s on two: {one / two:.2f} times as fast")
        few, many = (sweep(scene, runs, 0.005, 2)[1] for runs in (1000, 10_000))
        print(f"Memory: {few:.1f} MiB at 1,000 runs, {many:.1f} at 10,000: {many / few:.2f} times (at most 1.2)")


if __name__ == "__main__":
    main()
