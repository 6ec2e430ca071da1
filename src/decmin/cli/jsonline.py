"""The object that `--json` prints."""

import json
from fractions import Fraction
from typing import Any

from decmin.report.facts import totals
from decmin.results.result import Result


def result_facts(result: Result) -> dict[str, Any]:
    facts: dict[str, Any] = {
        "profile": result.profile,
        **totals(result),
        "goals": [goal._asdict() for goal in result.goals],
    }
    if (unfilled := getattr(result, "unfilled", None)) is not None:
        facts["unfilled"] = {str(task): places for task, places in unfilled.items()}
    return facts


def print_json(status: str, **facts: Any) -> None:
    print(json.dumps({"status": status, **facts}, default=_exact), flush=True)


def _exact(value: Fraction) -> int | str:
    """A number that is not whole is text, such as "3/2"."""
    return int(value) if value.denominator == 1 else str(value)
