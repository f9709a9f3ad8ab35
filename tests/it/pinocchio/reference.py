"""Writes reference.json: Pinocchio's kinematics and dynamics of the built-in arms and awkward.urdf, at seeded states.

Run it again when one of those arms changes. It uses no part of armlab.

    pip install pin==4.1.0 xacro==2.2.0
    python tests/it/pinocchio/reference.py
"""

import importlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

# Neither has type stubs.
pinocchio: Any = importlib.import_module("pinocchio")
xacro: Any = importlib.import_module("xacro")

Array = NDArray[np.float64]

HERE = Path(__file__).resolve().parent
BUILT_IN = ["slider", "pendulum", "rr", "rrr", "rpr", "wrist", "so101", "ur5", "panda"]
STATES = 3


def depth_first(urdf: ElementTree.Element, link: str) -> Iterator[ElementTree.Element]:
    """The joints beyond a link, siblings in file order."""
    for joint in urdf.findall(f"joint/parent[@link='{link}']/.."):
        yield joint
        yield from depth_first(urdf, joint.findall("child")[0].attrib["link"])


class Arm:
    """Pinocchio's model, in which every joint is free, and the mimics' constraint: q_all = G·q + offset."""

    def __init__(self, text: str) -> None:
        self.model = pinocchio.buildModelFromXML(text)
        self.data = self.model.createData()
        urdf = ElementTree.fromstring(text)
        children = {child.attrib["link"] for child in urdf.findall("joint/child")}
        (root,) = {link.attrib["name"] for link in urdf.findall("link")} - children
        moving = [joint for joint in depth_first(urdf, root) if joint.attrib["type"] != "fixed"]
        mimics = {joint.attrib["name"]: joint.find("mimic") for joint in moving}
        self.joints = [name for name, mimic in mimics.items() if mimic is None]

        self.coupling = np.zeros((self.model.nv, len(self.joints)))
        self.offset = np.zeros(self.model.nv)
        for name in mimics:
            row = self.model.joints[self.model.getJointId(name)].idx_v
            leader, ratio = name, 1.0
            while (mimic := mimics[leader]) is not None:
                self.offset[row] += ratio * float(mimic.get("offset", 0))
                ratio *= float(mimic.get("multiplier", 1))
                leader = mimic.attrib["joint"]
            self.coupling[row, self.joints.index(leader)] = ratio

    def at(self, q: Array, v: Array, a: Array, tau: Array) -> dict[str, Array]:
        model, data, g = self.model, self.data, self.coupling
        # A continuous joint's configuration is a cosine and a sine, which `integrate` makes from its angle.
        q_all = pinocchio.integrate(model, pinocchio.neutral(model), g @ q + self.offset)
        tool = model.getFrameId("tool", pinocchio.BODY)

        pinocchio.framesForwardKinematics(model, data, q_all)
        pose = data.oMf[tool].homogeneous[:3].copy()
        jacobian = pinocchio.computeFrameJacobian(model, data, q_all, tool, pinocchio.LOCAL_WORLD_ALIGNED)
        mass = g.T @ pinocchio.crba(model, data, q_all) @ g
        inverse = g.T @ pinocchio.rnea(model, data, q_all, g @ v, g @ a)
        if len(self.joints) == model.nv:
            forward = g.T @ pinocchio.aba(model, data, q_all, g @ v, g @ tau)
        else:
            forward = np.linalg.solve(mass, tau - g.T @ pinocchio.nonLinearEffects(model, data, q_all, g @ v))
        return {
            "pose": pose,
            "jacobian": jacobian.reshape(6, -1) @ g,
            "mass_matrix": mass,
            "inverse": inverse,
            "forward": forward,
        }


def main() -> None:
    folder = HERE.parents[2] / "assets/robots"
    texts = {name: xacro.process_file(str(folder / f"{name}.xacro")).toxml() for name in BUILT_IN}
    texts["awkward.urdf"] = (HERE / "awkward.urdf").read_text(encoding="utf-8")

    random = np.random.default_rng(0)
    lines = []
    for name, text in texts.items():
        arm = Arm(text)
        for _ in range(STATES):
            q, v, a, tau = random.uniform(-2, 2, (4, len(arm.joints))).round(2)
            values = {"q": q, "v": v, "a": a, "tau": tau} | arm.at(q, v, a, tau)
            # Matrices go row by row. Twelve figures keep the file small, and are a thousand times finer than the test.
            flat = {key: [float(f"{round(x, 15):.12g}") for x in value.flat] for key, value in values.items()}
            lines.append(json.dumps({"robot": name, "joints": arm.joints} | flat, separators=(",", ":")))
    (HERE / "reference.json").write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")


if __name__ == "__main__":
    main()
