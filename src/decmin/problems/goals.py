"""The user's list of goals."""

from collections.abc import Iterable, Sequence

from decmin.core.words import shown
from decmin.errors import InputError
from decmin.tables.headers import folded


def goal_names(goals: Iterable[str] | None, has_previous: bool = False) -> tuple[str, ...]:
    if goals is None:
        return ("load", "moves", "cost") if has_previous else ("load", "cost")
    names = goals.split(",") if isinstance(goals, str) else list(goals) if isinstance(goals, Iterable) else [goals]
    if not all(isinstance(name, str) for name in names) or (isinstance(goals, set | frozenset) and len(names) > 1):
        raise InputError(f"goals is {shown(str(goals))}; give a list of names in order, such as ['load', 'cost']")
    standard = {"load": "load", "cost": "cost", "score": "cost", "moves": "moves"}
    found = tuple(standard.get(folded(name), name.strip()) for name in names)
    if twice := [name for index, name in enumerate(found) if folded(name) in map(folded, found[:index])]:
        raise InputError(f"the goal {twice[0]!r} is named twice")
    if "moves" in found and not has_previous:
        raise InputError("the goal 'moves' needs a previous assignment")
    return found


def marked_goals(goals: Sequence[str]) -> list[str]:
    return [name for name in goals if name not in ("load", "cost", "moves")]
