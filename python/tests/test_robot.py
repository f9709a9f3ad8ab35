"""The model, against the textbook's two-link arm and against itself."""

import json
from pathlib import Path

import numpy as np
import pytest

import armlab

# The built-in `rr`: two uniform rods of 1 kg, level at q = 0.
L1, L2, G = 1.0, 0.8, 9.81


def test_a_two_link_arm_has_the_textbooks_terms():
    q, v = np.array([0.3, 0.9]), np.array([-1.2, 0.7])
    upper, fore, coupling = 4 / 3 * L1**2, L2**2 / 3, L1 * L2 / 2
    cos, sin, elbow = coupling * np.cos(q[1]), coupling * np.sin(q[1]), G * L2 / 2 * np.cos(q.sum())
    with armlab.Robot("rr", settings={"robot.armature": [0.5, 0]}) as robot:
        assert robot.joints == ("shoulder", "elbow")
        mass = np.array([[upper + fore + 2 * cos + 0.5, fore + cos], [fore + cos, fore]])
        assert robot.mass_matrix(q) == pytest.approx(mass)
        assert robot.coriolis_matrix(q, v) == pytest.approx(sin * np.array([[-v[1], -v.sum()], [v[0], 0]]))
        assert robot.gravity(q) == pytest.approx([1.5 * G * L1 * np.cos(q[0]) + elbow, elbow])
        assert robot.pose(q)[0, 3] == pytest.approx(L1 * np.cos(q[0]) + L2 * np.cos(q.sum()))


def test_arrays_of_states_are_broadcast_and_the_quantities_agree_with_each_other():
    rng = np.random.default_rng(0)
    q, v, a = rng.normal(size=(3, 250, 6)), rng.normal(size=(250, 6)), rng.normal(size=6)
    with armlab.Robot("ur5", settings={"robot.armature": 0.2}) as robot:
        tau = robot.inverse_dynamics(q, v, a)
        terms = robot.mass_matrix(q) @ a + (robot.coriolis_matrix(q, v) @ v[..., None])[..., 0] + robot.gravity(q)
        assert np.allclose(tau, terms) and np.allclose(robot.forward_dynamics(q, v, tau), a)
        speed = (robot.pose(q + 1e-6 * a) - robot.pose(q - 1e-6 * a))[..., :3, 3] / 2e-6
        assert np.allclose((robot.jacobian(q) @ a)[..., :3], speed, atol=1e-6)
        assert robot.gravity(np.empty((0, 6))).shape == (0, 6)


def test_inverse_kinematics_reaches_points_and_poses_or_says_why_not():
    with armlab.Robot("ur5") as robot:
        q = np.random.default_rng(0).uniform(-2, 2, size=(3, 6))
        poses = robot.pose(q)
        assert np.allclose(robot.pose(robot.ik(poses)), poses, atol=1e-4)
        assert np.allclose(robot.ik(poses, near=q + 0.01), q, atol=1e-3)
        assert np.allclose(robot.pose(robot.ik(poses[0, :3, 3]))[:3, 3], poses[0, :3, 3], atol=1e-4)
        with pytest.raises(armlab.RequestError, match="out of reach"):
            robot.ik([5, 0, 0])
        with pytest.raises(armlab.RequestError, match="rotation"):
            robot.ik(np.ones((4, 4)))


def test_a_bad_state_is_refused_and_the_robot_carries_on():
    with armlab.Robot("rr") as robot:
        with pytest.raises(ValueError, match="shoulder, elbow"):
            robot.gravity([1, 2, 3])
        with pytest.raises(armlab.RequestError, match="numbers"):
            robot.gravity([np.nan, 0])
        assert robot.gravity([np.pi / 2, 0]) == pytest.approx([0, 0], abs=1e-9)


def test_a_clients_robot_is_the_model_and_knows_nothing_of_reality():
    with armlab.Client("gravity", settings={"reality.payload": 3}, copies=2) as arm, armlab.Robot("rr") as robot:
        assert arm.robot.gravity([0.1, 0.2]) == pytest.approx(robot.gravity([0.1, 0.2]))


def test_the_notebook_runs_and_its_model_based_law_tracks_better(tmp_path, monkeypatch):
    pytest.importorskip("matplotlib").use("Agg")
    monkeypatch.chdir(tmp_path)
    notebook = json.loads((Path(__file__).parents[1] / "examples/own_controller.ipynb").read_text(encoding="utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    late = {name: np.abs(errors[len(errors) // 2 :]).max() for name, (_, errors) in names["runs"].items()}
    assert late["computed torque"] < 0.1 * late["PD with gravity"]
