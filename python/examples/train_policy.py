"""Trains the built-in network `dodger` on the scene `learned`, and writes it as ONNX.

Heading for the goal is given: with no weights, the policy is the blind agent. What it learns is the detour, an offset
of the pose that it heads for. A detour costs much while the hand is far off, so one fixed detour does not pay: it must
look.

The method is an evolution strategy (Salimans et al., 2017): try small random changes to the weights, each both ways,
and move towards those that scored best.
"""

import argparse
import functools
import multiprocessing
from pathlib import Path

import numpy as np
import onnx
from numpy.typing import NDArray
from onnx import helper, numpy_helper

import armlab
from armlab.env import score

Array = NDArray[np.float64]

SCENE = "learned"
# Training needs thousands of runs, so its arm follows perfectly and its ticks are long. Its thinking is free, so the
# camera is later by as much.
QUICK = {"world.engine": "kinematic", "world.timestep": 0.01, "camera.latency": 0.07, "duration": 5}
# Training counts its seeds up from 0, and never gets here.
FIRST_TEST_SEED = 10**6

CHANNELS = ["q", "v", "tip", "goal", "age", "hands"]
# Their numbers, end to end.
JOINTS, SIZE = 6, 25
Q, TIP, GOAL, HAND = (np.eye(SIZE)[first:last] for first, last in [(0, 6), (12, 15), (15, 21), (22, 25)])
# The features are those readings, moved and scaled to about ±1.
FEATURES = np.vstack([HAND / [[0.06], [0.1], [0.1]], Q[:1], GOAL[:1], TIP[[0, 2]] / 0.1])
CENTRE = np.array([0.68 / 0.06, 0, 0.13 / 0.1, 0, 0, 2, 1.5])
HIDDEN = 10
# The detour moves the first four joints: the other two do not move the tip.
STEERED = np.eye(JOINTS)[:, :4]
SHAPES = [(HIDDEN, len(FEATURES)), (HIDDEN,), (4, HIDDEN), (4,), (1, len(FEATURES)), (1,)]
# The gains of heading for the goal, and of the gate that says whether to make the detour at all.
GAIN, GATE = 4.0, 8.0
# A hand whose x is beyond this has hardly left its rest.
FAR_OFF = 0.69


def layers(weights: Array) -> list[Array]:
    ends = np.cumsum([np.prod(shape) for shape in SHAPES])
    return [part.reshape(shape) for part, shape in zip(np.split(weights, ends[:-1]), SHAPES, strict=True)]


def act(network: list[Array], observation: Array) -> tuple[Array, Array]:
    """The action, and the detour in it. That fades as the first joint arrives, or no goal could ever be reached."""
    w1, b1, w2, b2, w3, b3 = network
    features, to_go = FEATURES @ observation - CENTRE, (GOAL - Q) @ observation
    way = np.tanh(w2 @ np.tanh(w1 @ features + b1) + b2)
    gate = (1 + np.tanh(GATE * (w3 @ features + b3) / 2)) / 2
    detour = gate * way * min(2 * abs(to_go[0]), 1.5)
    return np.clip(GAIN * (to_go + STEERED @ detour), -1, 1), detour


def export(weights: Array, path: Path) -> None:
    """Writes `act` as an ONNX graph."""
    w1, b1, w2, b2, w3, b3 = layers(weights)
    constants = {
        "w1": (w1 @ FEATURES).T, "b1": b1 - w1 @ CENTRE, "w2": w2.T, "b2": b2,
        "w3": GATE * (w3 @ FEATURES).T, "b3": GATE * (b3 - w3 @ CENTRE),
        "direct": GAIN * (GOAL - Q).T, "first": 2 * (GOAL - Q)[:1].T, "steered": GAIN * STEERED.T,
        "most": 1.5, "low": -1.0, "high": 1.0,
    }  # fmt: skip
    steps = [
        ("z1", "Gemm", "observation", "w1", "b1"), ("hidden", "Tanh", "z1"),
        ("z2", "Gemm", "hidden", "w2", "b2"), ("way", "Tanh", "z2"),
        ("z3", "Gemm", "observation", "w3", "b3"), ("gate", "Sigmoid", "z3"), ("gated", "Mul", "way", "gate"),
        ("left", "MatMul", "observation", "first"), ("far", "Abs", "left"), ("fade", "Min", "far", "most"),
        ("detour", "Mul", "gated", "fade"), ("straight", "MatMul", "observation", "direct"),
        ("wanted", "Gemm", "detour", "steered", "straight"), ("action", "Clip", "wanted", "low", "high"),
    ]  # fmt: skip
    graph = helper.make_graph(
        [helper.make_node(operator, inputs, [output]) for output, operator, *inputs in steps],
        "dodger",
        [helper.make_tensor_value_info("observation", onnx.TensorProto.FLOAT, [1, SIZE])],
        [helper.make_tensor_value_info("action", onnx.TensorProto.FLOAT, [1, JOINTS])],
        [numpy_helper.from_array(np.asarray(value, np.float32), name) for name, value in constants.items()],
    )
    onnx.save(helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)]), path)


@functools.cache
def environment() -> armlab.ArmEnv:
    """One for each process."""
    return armlab.ArmEnv(SCENE, lane="scripted", settings=QUICK, observe=CHANNELS)


def fitness(weights: Array, seeds: range) -> float:
    """The mean of: goals and part of the next, less contacts, near misses, detours and ducking through the desk."""
    env, network, total = environment(), layers(weights), 0.0
    for seed in seeds:
        observation, now = env.reset(seed=seed)
        while not now["done"]:
            action, detour = act(network, np.concatenate(list(observation.values()), dtype=float))
            observation, _, _, _, now = env.step(action)
            is_far_off = "seen" not in now or now["seen"][0] > FAR_OFF
            total -= (0.25 if is_far_off else 0.005) * np.abs(detour).sum() + 0.2 * (now["tip"][2] < 0.03)
        left = abs(now["goal"][0] - now["q"][0]) / abs(2 * now["goal"][0])
        total += score(now) - left + 40 * min(now["metrics"]["min_clearance"], 0.05)
    return total / len(seeds)


def train(generations: int, pairs: int) -> Array:
    rng = np.random.default_rng(0)
    weights = np.concatenate(
        [rng.normal(size=np.prod(shape)) * size for shape, size in zip(SHAPES, [0.2, 0.1, 0, 0, 0, 0], strict=True)]
    )
    with multiprocessing.Pool() as pool:
        for generation in range(generations):
            seeds = range(2 * generation, 2 * generation + 2)
            changes = 0.08 * rng.standard_normal((pairs, len(weights)))
            changes = np.vstack([changes, -changes])
            scores = np.array(pool.starmap(fitness, [(weights + change, seeds) for change in changes]))
            # Ranks, so that one lucky run cannot throw the weights far.
            ranks = scores.argsort().argsort() / (len(scores) - 1) - 0.5
            weights += (4 - 3 * generation / generations) * ranks @ changes / len(changes)
            print(f"generation {generation + 1}: mean score {scores.mean():.2f}", flush=True)
    return weights


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=60)
    parser.add_argument("--pairs", type=int, default=14, help="changes tried in each generation, each both ways")
    parser.add_argument("--out", type=Path, default=Path("dodger.onnx"))
    options = parser.parse_args()
    export(train(options.generations, options.pairs), options.out)
    unseen = f"--seed {FIRST_TEST_SEED} --seeds 30"
    print(f"To race it: armlab sweep {SCENE} --set agent.network={options.out} {unseen} --out race")


if __name__ == "__main__":
    main()
