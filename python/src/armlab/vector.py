"""Many copies of a lane in one armlab process, as a vector environment."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space, iterate
from numpy.typing import ArrayLike, NDArray

from armlab import _rewards
from armlab._spaces import USUAL, Action, Spaces, check_render_mode, command
from armlab.client import Answer, Client, Path

__all__ = ["ArmsEnv", "default_rewards"]

Flags = NDArray[np.bool_]
# An array, or with `observe` a dictionary of them.
Observations = Any
Rewards = NDArray[np.float64]


def default_rewards(before: Answer, after: Answer) -> Rewards:
    """`armlab.env.default_reward`, for every copy at once."""
    return np.asarray(_rewards.reward(before, after))


class ArmsEnv(VectorEnv[Observations, ArrayLike, NDArray[Any]]):
    """`num_envs` of `ArmEnv`, stepped on all cores in one request. Each gives the numbers that it would give alone.

    `vary` has scene keys that are drawn for each episode by its seed, such as `{"reality.payload": "uniform(0, 1)"}`.
    The values of a list are dealt out to the copies in turn. `seeds` has the seed of each copy's episode.

    `info`, and what `reward` is given, is armlab's answer with a read-only row for each copy under each key. NaN stands
    for a value that a copy does not have. In `info`, a mask `_key` beside each key marks the copies that do.
    """

    metadata = {"render_modes": ["rgb_array"]}  # noqa: RUF012 - Gymnasium's own attribute

    def __init__(
        self,
        num_envs: int = 1,
        scene: Path = "hand_race",
        *,
        action: Action = "velocity",
        period: float = 0.05,
        scale: ArrayLike | None = None,
        reward: Callable[[Answer, Answer], ArrayLike] = default_rewards,
        lane: str | None = None,
        settings: Mapping[str, Any] | None = None,
        vary: Mapping[str, Any] | None = None,
        executable: Path | None = None,
        render_mode: str | None = None,
        observe: Sequence[str] | None = None,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
    ) -> None:
        check_render_mode(render_mode)
        self.autoreset_mode = AutoresetMode(autoreset_mode)
        self.client = Client(
            scene,
            lane=lane,
            settings=settings,
            executable=executable,
            vary=vary,
            copies=num_envs,
            observe=observe or USUAL,
        )
        self._spaces = spaces = Spaces(self.client, action, period, scale, is_flat=not observe)
        self.num_envs, self.render_mode = num_envs, render_mode
        self.centre, self.scale = spaces.centre, spaces.scale
        self.single_action_space, self.action_space = spaces.action, batch_space(spaces.action, num_envs)
        self.single_observation_space = spaces.observation
        self.observation_space = batch_space(spaces.observation, num_envs)
        self.metadata = self.metadata | {"render_fps": spaces.steps_a_second, "autoreset_mode": self.autoreset_mode}
        self.seeds: list[int | None] = [None] * num_envs
        self._generators = [seeding.np_random()[0] for _ in range(num_envs)]
        self._action, self._reward = action, reward
        self._answer = self._ask({"ticks": 0})

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observations, Answer]:
        """Copy k gets `seed + k`, or the k-th of a list. `options={"reset_mask": ...}` resets only some."""
        if isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seed = range(seed, seed + self.num_envs)
        seeds = [None] * self.num_envs if seed is None else list(seed)
        chosen = np.asarray((options or {}).get("reset_mask", np.ones(self.num_envs)), dtype=bool)
        if len(seeds) != self.num_envs or chosen.shape != (self.num_envs,):
            raise ValueError(f"a list of seeds, and a `reset_mask`, have an entry for each of {self.num_envs} copies")
        self._reset(chosen, seeds)
        return self._observations(), _masked(self._answer, chosen)

    def step(self, actions: ArrayLike) -> tuple[Observations, Rewards, Flags, Flags, Answer]:
        values = command(actions, self.action_space.shape, self.centre, self.scale)
        packed = base64.b64encode(values.astype("<f8").tobytes()).decode()
        # A copy whose episode has ended stays as it is.
        before, after = self._answer, self._ask({self._action: packed, "ticks": self._spaces.ticks})
        self._answer = after
        rewards = np.where(before["done"], 0.0, self._reward(before, after))
        ended, final = after["done"], {}
        if self.autoreset_mode == AutoresetMode.NEXT_STEP and before["done"].any():
            self._reset(before["done"])
            ended = ended & ~before["done"]
        elif self.autoreset_mode == AutoresetMode.SAME_STEP and ended.any():
            last = np.full(self.num_envs, None)
            for copy, observation in enumerate(iterate(self.observation_space, self._observations())):
                last[copy] = observation if ended[copy] else None
            final = {"final_obs": last, "_final_obs": ended, "final_info": _masked(after, ended), "_final_info": ended}
            self._reset(ended)
        terminated = ended & _rewards.is_terminal(after) if ended.any() else ended.copy()
        info = _masked(self._answer, np.ones(self.num_envs, bool)) | final
        return self._observations(), rewards, terminated, ended & ~terminated, info

    def render(self) -> Any:
        """A picture of every copy. For just one, call `client.picture(copy=k)`."""
        return tuple(self.client.picture(copy=copy) for copy in range(self.num_envs)) if self.render_mode else None

    def close_extras(self, **_: Any) -> None:
        self.client.close()

    def _reset(self, chosen: Flags, seeds: Sequence[int | None] | None = None) -> None:
        """A copy that is given no seed draws one, as an `ArmEnv` does."""
        asked: list[int | None] = [None] * self.num_envs
        for copy in np.flatnonzero(chosen).tolist():
            if seeds is None or (seed := seeds[copy]) is None:
                asked[copy] = int(self._generators[copy].integers(2**63))
            else:
                self._generators[copy], asked[copy] = seeding.np_random(int(seed))
        self._answer = self._ask({"reset": asked})
        self.seeds = [old if new is None else new for old, new in zip(self.seeds, asked, strict=True)]

    def _ask(self, request: Mapping[str, Any]) -> Answer:
        return _by_key(self.client.ask(request), self.client.description)

    def _observations(self) -> Observations:
        return self._spaces.observe(self._answer["observation"])


def _by_key(answer: Answer, description: Answer) -> Answer:
    """The keys of one arm's answer, each with a row for each copy."""
    table, copies, columns = answer["table"], len(answer["table"]), description["columns"]
    keys: Answer = {"done": np.zeros(copies, bool), "status": np.array(["ok"], object).repeat(copies)}
    for name, (first, end) in columns.items():
        group, key = name.split(".", 1) if "." in name else ("", name)
        values = table[:, first] if group == "metrics" or key in ("t", "taken") else table[:, first:end]
        values = values.reshape(copies, -1, 3) if group == "frame" and key != "taken" else values
        if group == "observation" and len(shape := description["channels"][key]["shape"]) > 1:
            values = values.view(description["channels"][key]["dtype"])[:, : np.prod(shape)].reshape(copies, *shape)
        (keys.setdefault(group, {}) if group else keys)[key] = values
    for ending in answer["ended"]:
        copy = ending["copy"]
        keys["done"][copy], keys["status"][copy] = True, ending["status"]
        for key in ("reason", "warnings"):
            if ending[key]:
                keys.setdefault(key, np.full(copies, None))[copy] = ending[key]
        if ending["metrics"]["success"] is not None:
            keys.setdefault("is_success", np.zeros(copies, bool))[copy] = ending["metrics"]["success"] == 1
        for metric, value in ending["metrics"].items():
            if value is not None and f"metrics.{metric}" not in columns:
                keys["metrics"].setdefault(metric, np.full(copies, np.nan))[copy] = value
    return keys


def _masked(answer: Answer, chosen: Flags) -> Answer:
    """As Gymnasium's wrappers expect an `info`."""
    info: Answer = {}
    for key, value in answer.items():
        if key == "observation":
            continue
        if isinstance(value, dict):
            has = chosen & ~np.isnan(value["taken"]) if key == "frame" else chosen
            info[key] = _masked(value, has)
        else:
            has = chosen & ~np.isnan(value) if value.ndim == 1 and value.dtype.kind == "f" else chosen
            info[key] = value.copy() if value.flags.writeable else value
        info["_" + key] = has.copy()
    return info
