"""Computed torque, written in NumPy and scored beside armlab's own.

Both have the same law, gains and sensors, so their errors should agree. The exit status says whether they do.
"""

import argparse
import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import armlab

Vector = NDArray[np.float64]

SCENE = Path(__file__).with_suffix(".toml")
WN, ZETA = 20.0, 1.0


def computed_torque(robot: armlab.Model, now: armlab.Answer) -> Vector:
    """With an exact model, each joint's error obeys ë + 2·ζ·ωn·ė + ωn²·e = 0."""
    q, v = np.array(now["q"]), np.array(now["v"])
    q_ref, v_ref, a_ref = (np.array(now["reference"][part]) for part in "qva")
    a = a_ref + WN**2 * (q_ref - q) + 2 * ZETA * WN * (v_ref - v)
    torque: Vector = robot.mass_matrix(q) @ a + robot.coriolis_matrix(q, v) @ v + robot.gravity(q)
    return torque


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--duration", type=float, default=5.0, help="seconds to simulate")
    with armlab.Client(SCENE, settings={"duration": parser.parse_args().duration}) as arm:
        now = arm.reset()
        while not now["done"]:
            now = arm.torque(computed_torque(arm.robot, now))
        ours = now["metrics"]["rms_error"]
        arm.reset()
        built_in = arm.wait()["metrics"]["rms_error"]
    print(f"RMS error: {ours:.6f} rad in NumPy, {built_in:.6f} rad built in")
    return 0 if math.isclose(ours, built_in, rel_tol=0.02) else 1


if __name__ == "__main__":
    raise SystemExit(main())
