"""The default reward, and when an episode terminates.

Each takes one arm's answer, or many arms' with a row for each, and gives a number or an array of them.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from armlab.client import Answer

# How many goals one contact with a hand costs.
CONTACT_COST = 5.0


def _metric(answer: Answer, name: str) -> Any:
    """NaN where it does not apply."""
    value = answer["metrics"].get(name)
    return np.nan if value is None else value


def score(answer: Answer) -> Any:
    # `fmax` takes NaN as 0.
    goals, success, contacts = (np.fmax(_metric(answer, name), 0) for name in ("goals", "success", "contacts"))
    return goals + success - CONTACT_COST * contacts


def reward(before: Answer, after: Answer) -> Any:
    has_no_goals = np.isnan(_metric(after, "goals"))
    squared_error = (np.subtract(after["goal"], after["q"]) ** 2).sum(axis=-1)
    return score(after) - score(before) - has_no_goals * squared_error * (after["t"] - before["t"])


def is_terminal(answer: Answer) -> Any:
    """Whether the run has broken off or succeeded. One that only ran out of time is truncated."""
    return (answer["status"] != "ok") | (_metric(answer, "success") == 1)
