"""One `armlab serve` process, and its protocol of JSON lines."""

from __future__ import annotations

import base64
import contextlib
import functools
import importlib.metadata
import json
import os
import pathlib
import subprocess
import tempfile
import warnings
import weakref
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from armlab.model import Model

__all__ = ["Answer", "ArmlabError", "ArmlabWarning", "Client", "RequestError", "ServerError"]

Answer = dict[str, Any]
Path = str | os.PathLike[str]

PROTOCOL = 1
SECONDS_TO_EXIT = 2.0


class ArmlabError(Exception):
    """The base of this package's errors."""


class RequestError(ArmlabError, ValueError):
    """armlab refused a request. Nothing changed, and the client can carry on."""


class ServerError(ArmlabError, RuntimeError):
    """The armlab process could not start, or has ended."""


class ArmlabWarning(UserWarning):
    """Something about the scene, or about a run, that may make its numbers other than you expect."""


class Client:
    """Steps one lane of a scene. The simulation waits between calls.

    `settings` are scene keys, as `--set` takes them, and `vary` has keys that are drawn anew at each reset, as
    `--vary` takes them. `view` opens armlab's window. With `copies`, a command, and an answer's `table`, have a
    row for each. `observe` names the channels that each answer's `observation` is to have.
    `executable` defaults to the `ARMLAB` environment variable, then to this package's own, and then to the `PATH`.

    `description` holds the joints' names and limits, the channels, the timestep and the duration.

    The scene's warnings are given as `ArmlabWarning`, and so are those of the first run that adds any. Those of every
    run are in the answer that ends it.
    """

    def __init__(
        self,
        scene: Path = "hand_race",
        *,
        lane: str | None = None,
        settings: Mapping[str, Any] | None = None,
        view: bool = False,
        executable: Path | None = None,
        vary: Mapping[str, Any] | None = None,
        copies: int | None = None,
        observe: Sequence[str] | None = None,
    ) -> None:
        program = os.fspath(executable or os.environ.get("ARMLAB") or _own_program() or "armlab")
        options = [f"--set={key}={_toml(value)}" for key, value in (settings or {}).items()]
        options += [f"--vary={key}={_values(values)}" for key, values in (vary or {}).items()]
        options += [f"--copies={copies}"] * (copies is not None)
        if observe is not None:
            options.append(f"--observe={observe if isinstance(observe, str) else ','.join(observe)}")
        options += [f"--lane={lane}"] * (lane is not None) + ["--view"] * view
        # A file, as a pipe that nobody reads would fill up and stop the process.
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the process
        try:
            self._process = subprocess.Popen(
                [program, "serve", *options, "--", os.fspath(scene)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._messages,
            )
        except OSError as cause:
            self._messages.close()
            raise ServerError(f"cannot start `{program}`: {cause}. Put armlab on the PATH, or set ARMLAB.") from cause
        self._requests = cast(IO[bytes], self._process.stdin)
        self._answers = cast(IO[bytes], self._process.stdout)
        self._stop = weakref.finalize(self, _stop, self._process, [self._requests, self._answers, self._messages])
        self._has_warned_of_a_run = True
        self.description = self.ask({"describe": True})
        if self.description["protocol"] != PROTOCOL:
            self.close()
            raise ServerError(f"armlab {self.description['armlab']} needs its own version of this package")
        _warn(self.description["warnings"])
        self._has_warned_of_a_run = False

    @property
    def pid(self) -> int:
        """The id of the armlab process."""
        return self._process.pid

    @property
    def robot(self) -> Model:
        """The scene's model, as its controller knows it: with nothing of `[reality]`."""
        return Model(self.ask, self.description["joints"])

    def reset(self, seed: int = 0) -> Answer:
        """Starts again from t = 0. The seed decides the hands and all noise, as it does for `armlab run`."""
        return self.ask({"reset": int(seed)})

    def torque(self, torque: ArrayLike, ticks: int = 1) -> Answer:
        """Stands in for the scene's controller for `ticks` ticks."""
        return self._drive("torque", torque, ticks)

    def position(self, position: ArrayLike, ticks: int = 1) -> Answer:
        """Gives the scene's controller a pose to reach, in place of its task or agent."""
        return self._drive("position", position, ticks)

    def velocity(self, velocity: ArrayLike, ticks: int = 1) -> Answer:
        """Gives the scene's controller joint velocities to follow, in place of its task or agent."""
        return self._drive("velocity", velocity, ticks)

    def wait(self, ticks: int | None = None) -> Answer:
        """Leaves the arm to the scene's controller for `ticks` ticks, or to the end of the run."""
        return self.ask({"ticks": 2**63 if ticks is None else int(ticks)})

    def picture(self, width: int = 480, height: int = 360, copy: int = 0) -> NDArray[np.uint8]:
        """The true state, as rows of red, green and blue. It needs no display."""
        answer = self.ask({"picture": {"width": width, "height": height, "copy": copy}})
        return np.frombuffer(bytearray(base64.b64decode(answer["rgb"])), np.uint8).reshape(height, width, 3)

    def ask(self, request: Mapping[str, Any]) -> Answer:
        """Sends any request, and returns its answer."""
        if not self._stop.alive:
            raise ServerError("this client is closed")
        encoded = json.dumps(request).encode() + b"\n"
        try:
            self._requests.write(encoded)
            self._requests.flush()
            answer = self._read()
        except OSError:
            answer = None
        except BaseException:
            # After Ctrl-C, the answer that is still to come would be taken for that of the next request.
            self.close()
            raise
        if answer is None:
            raise self._ended()
        if "error" in answer:
            raise RequestError(answer["error"])
        for run in answer.get("ended", [answer]):
            if not self._has_warned_of_a_run and run.get("warnings"):
                new = [warning for warning in run["warnings"] if warning not in self.description["warnings"]]
                self._has_warned_of_a_run = bool(new)
                _warn(new)
        return answer

    def close(self) -> None:
        """Ends the process. That also happens when the client is collected, and when Python exits."""
        self._stop()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self) -> Answer | None:
        """None if it is cut short. Pictures become arrays, and the raw numbers that follow the line its `table`."""
        line = self._answers.readline()
        if not line.endswith(b"\n"):
            return None
        answer: Answer = json.loads(line)
        for name, value in answer.get("observation", {}).items():
            if isinstance(value, str):
                channel = self.description["channels"][name]
                picture = np.frombuffer(bytearray(base64.b64decode(value)), channel["dtype"])
                answer["observation"][name] = picture.reshape(channel["shape"])
        if "bytes" in answer:
            numbers = self._answers.read(answer["bytes"])
            if len(numbers) < answer["bytes"]:
                return None
            answer["table"] = np.frombuffer(numbers, "<f8").reshape(
                answer.get("rows") or self.description["copies"], -1
            )
        return answer

    def _drive(self, kind: str, values: ArrayLike, ticks: int) -> Answer:
        return self.ask({kind: np.asarray(values, dtype=float).tolist(), "ticks": int(ticks)})

    def _ended(self) -> ServerError:
        _reap(self._process)
        self._messages.seek(0)
        said = self._messages.read().decode(errors="replace").strip()
        self.close()
        status = self._process.returncode
        how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        return ServerError(f"the armlab process {how}" + (f":\n{said}" if said else ""))


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, ArmlabWarning, stacklevel=3)


@functools.cache
def _own_program() -> str | None:
    """The binary from this package's wheel. It is on the PATH only while its environment is activated."""
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        for file in importlib.metadata.files("armlab") or []:
            if file.name in ("armlab", "armlab.exe") and pathlib.Path(str(file.locate())).is_file():
                return str(file.locate())
    return None


def _stop(process: subprocess.Popen[bytes], files: list[IO[bytes]]) -> None:
    """Closing its input is what asks armlab to end."""
    for file in files:
        with contextlib.suppress(OSError):
            file.close()
    _reap(process)


def _reap(process: subprocess.Popen[bytes]) -> None:
    try:
        process.wait(SECONDS_TO_EXIT)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def _values(values: Any) -> str:
    """A range is text, such as "uniform(0, 1)". Anything else is a list, or one value."""
    if isinstance(values, str):
        return values
    return ",".join(map(_toml, values)) if isinstance(values, Iterable) else _toml(values)


def _toml(value: Any) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(os.fspath(value) if isinstance(value, os.PathLike) else value, ensure_ascii=False)
