"""Fills the HTML templates. Jinja escapes every label, and the page's script sets only text."""

import base64
import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from itertools import islice
from typing import Any, NamedTuple

import jinja2

from decmin import __version__
from decmin.core.words import listed, plural
from decmin.errors import DecminError
from decmin.io.writers import exact_text
from decmin.report.chart import HEIGHT, WIDTH, chart
from decmin.report.facts import figure, headline, measure, reason, totals
from decmin.results.result import Result

MOST_ROWS = 200_000  # of one table in the page
_LEVELS = 12
_NUMBERS = {"units", "count", "flow", "cost", "score", "load", "before", "level"}


class Listing(NamedTuple):
    """A searchable table. `rows` are the first of `length`."""

    title: str
    headers: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    length: int


def page(outcome: Result | DecminError, title: str) -> bytes:
    script = _resource("page.js")
    facts: dict[str, Any] = {"solved": isinstance(outcome, Result)}
    if isinstance(outcome, Result):
        levels = outcome.levels
        facts |= _overview(outcome)
        facts["levels"] = [(figure(value), f"{len(own):,}", listed(own)) for value, own in levels[:_LEVELS]]
        facts["more_levels"] = len(levels[_LEVELS:])
        facts["listings"] = [*_changes(outcome), _answer(outcome, MOST_ROWS), _loads(outcome)]
    else:
        facts["listings"] = _witness(getattr(outcome, "witness", None))
    html = _template("page.html").render(
        facts,
        title=title,
        headline=headline(outcome),
        reason=reason(outcome),
        style=_resource("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        version=__version__,
    )
    return html.encode(errors="backslashreplace")


def fragment(result: Result) -> str:
    facts = {"headline": headline(result), "reason": reason(result), "listing": _answer(result, 10)}
    return _template("notebook.html").render(_overview(result), **facts)


def _resource(name: str) -> str:
    return (files("decmin.report") / "templates" / name).read_text("utf-8")


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_resource), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(name, globals={"WIDTH": WIDTH, "HEIGHT": HEIGHT})


def _overview(result: Result) -> dict[str, Any]:
    profile, word = result.profile, measure(result)
    figures = {f"highest {word}": profile[0][0], f"lowest {word}": profile[-1][0]} if profile else {}
    before = getattr(result, "previous_loads", None)
    return {
        "figures": {name: figure(value) for name, value in (figures | totals(result)).items()},
        "chart": chart(result.loads, before) if result.loads else None,
        "compared": before is not None,
        "members": plural(result._terms.member),
        "measure": word,
    }


def _listing(
    title: str, columns: Mapping[str, Iterable[Any]], length: int, result: Result | None, most: int
) -> Listing:
    words = {}
    if result is not None:
        words = {"member": result._terms.member, "agent": result._terms.member, "task": result._terms.unit}
    cells = [[_text(cell) for cell in islice(column, most)] for column in columns.values()]
    headers = [words.get(name, name) for name in columns]
    rows = list(map(list, zip(*cells, strict=True)))
    return Listing(title, headers, [name in _NUMBERS for name in columns], rows, length)


def _text(cell: Any) -> str:
    return ("yes" if cell else "no") if isinstance(cell, bool) else exact_text(cell)


def _answer(result: Result, most: int) -> Listing:
    columns = result.columns
    length = len(next(iter(columns.values()), ()))
    return _listing("Answer", {name: column[:most].tolist() for name, column in columns.items()}, length, result, most)


def _loads(result: Result) -> Listing:
    loads = result.loads
    members = sorted(loads, key=loads.__getitem__, reverse=True)[:MOST_ROWS]
    columns: dict[str, Iterable[Any]] = {"member": members, "load": map(loads.__getitem__, members)}
    if (before := getattr(result, "previous_loads", None)) is not None:
        columns["before"] = [before.get(member, 0) for member in members]
    level = {member: value for value, own in result.levels for member in own}
    columns["level"] = map(level.get, members)
    if not getattr(result, "_is_searched", False) and (fixed := getattr(result, "fixed", None)) is not None:
        columns["same in every fairest answer"] = [bool(fixed[member]) for member in members]
    return _listing("Loads", columns, len(loads), result, MOST_ROWS)


def _changes(result: Result) -> list[Listing]:
    moved: Sequence[Mapping[str, Hashable]] | None = getattr(result, "moved", None)
    if not moved:
        return []
    columns = {name: [move[name] for move in moved] for name in moved[0]}
    return [_listing("Changes", columns, len(moved), result, MOST_ROWS)]


def _witness(witness: Any) -> list[Listing]:
    """All the members of the set that asks for too much; the message names only a few."""
    parts = witness._asdict() if hasattr(witness, "_asdict") else witness
    parts = parts if isinstance(parts, Mapping) else {"members": parts}
    return [
        _listing(f"{str(name).capitalize()} involved", {str(name): part}, len(part), None, MOST_ROWS)
        for name, part in parts.items()
        if isinstance(part, list | tuple | set | frozenset) and part
    ]
