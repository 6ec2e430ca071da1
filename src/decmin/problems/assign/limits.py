"""Limits and marks: groups of pairs, named by the values of columns."""

import datetime
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set, Sized
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from decmin.core.exact import Array, object_array
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.model.assign import AssignProblem, Limit
from decmin.model.nesting import CrossingError
from decmin.model.network import Box
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import LIMITS, PAIRS, find_column, folded
from decmin.tables.labels import encode, first_rows
from decmin.tables.notes import suggestion, unknown_column, warn
from decmin.tables.side import Side, read_box, require_agreement, require_same_bounds
from decmin.tables.table import is_blank

_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}([ T][0-9:.]+)?")


class Key(NamedTuple):
    """A column that groups the pairs. Labels of the same `meaning` are one group."""

    labels: Array
    codes: Array  # each pair's place in `labels`; -1 where it is blank
    meaning: Callable[[Hashable], Hashable]


def _as_moment(label: Hashable) -> Hashable:
    """A date in any of its forms as a `datetime`; another label as it is."""
    if isinstance(label, str) and _ISO_DATE.fullmatch(label):
        with suppress(ValueError):
            return datetime.datetime.fromisoformat(label)
    if isinstance(label, np.datetime64):
        moment: Hashable = label.astype("datetime64[us]").item()
        return moment
    return datetime.datetime.combine(label, datetime.time()) if type(label) is datetime.date else label


def _as_mark(label: Hashable) -> Hashable:
    return label if (mark := numbers.yes_or_no(label)) is None else mark


def _are_marks(labels: list[Hashable]) -> bool:
    """Whether these all say yes or no. Two letters for one answer, such as the racks x and y, are names instead."""
    if not labels or any(numbers.yes_or_no(label) is None for label in labels):
        return False
    letters = {text for label in labels if len(text := str(label).strip().lower()) == 1 and text.isalpha()}
    return len(letters) == len(set(map(numbers.yes_or_no, letters)))


@dataclass(frozen=True)
class PairColumns:
    """Columns of the pairs, the tasks and the agents, each with one entry for every pair."""

    pairs: Table
    first: Array | None  # each pair's first row, if some are repeated
    tasks: Side
    agents: Side
    used: set[str] = field(default_factory=set)  # the columns asked for so far

    def _side_of(self, name: str, purpose: str) -> tuple[Side | None, str]:
        """Where the column is (None for the pairs), and its name there."""
        self.used.add(name)
        if (column := find_column(self.pairs, name)) is not None:
            return None, column
        for side in (self.tasks, self.agents):
            if side.find(name):
                return side, name
        for column in PAIRS.required:
            if folded(name) in map(folded, PAIRS.synonyms[column].split()):
                return None, column
        raise unknown_column(name, purpose, [self.pairs, *self.tasks.tables, *self.agents.tables])

    def flags(self, name: str) -> Array:
        side, column = self._side_of(name, "the goals name")
        if side is not None:
            return side.flags(column)[side.ends[0]]
        marked = numbers.flags(self.pairs, column, False)
        require_agreement(self.pairs, column, marked, self.first)
        return marked

    def key(self, name: str) -> Key:
        side, column = self._side_of(name, "a limit names")
        if side is None and column in PAIRS.required:
            side = self.tasks if column == "task" else self.agents
            return Key(side.labels, side.ends[0], _as_moment)
        table, column, _ = (side and side.find(column)) or (self.pairs, column, None)
        labels, (codes,) = encode((table, column), blanks=True)
        filled = {code: label for code, label in enumerate(labels.tolist()) if not is_blank(label)}
        meaning = _as_mark if _are_marks(list(filled.values())) else _as_moment
        first: dict[Hashable, int] = {}
        merged = np.full(len(labels), -1)
        merged[list(filled)] = [first.setdefault(meaning(label), code) for code, label in filled.items()]
        codes = merged[codes]
        if side is None:
            require_agreement(table, column, codes, self.first)
            return Key(labels, codes, meaning)
        return Key(labels, side.spread(column, lambda *_: codes, np.full(len(side), -1))[side.ends[0]], meaning)


def read_limits(given: Any, columns: PairColumns, whole: bool) -> tuple[Limit, ...]:
    """`given` is a list of rules and tables, or one of them."""
    given = [] if given is None else list(given) if isinstance(given, Iterator) else given
    is_list = isinstance(given, list | tuple) and not _is_rule(given) and not all(map(_is_row, given))
    limits = []
    for entry in given if is_list else [given]:
        rows = [entry] if _is_row(entry) else entry
        if _is_rule(entry):
            limits.append(_from_rule(entry[0], entry[1], columns, whole))
        elif not isinstance(rows, list | tuple | str) or (len(rows) and all(map(_is_row, rows))):
            limits.append(_from_table(as_table(rows, LIMITS), columns, whole))
        elif rows:
            raise InputError(
                f"limits: {shown(repr(entry))} is neither a rule, such as (('agent', 'day'), 1), nor a table with"
                " named columns, such as decmin.read_table returns"
            )
    return tuple(limits)


def _is_rule(entry: Any) -> bool:
    if not isinstance(entry, list | tuple) or len(entry) != 2 or _is_row(entry) or _is_row(entry[0]):
        return False
    names = entry[0]
    return isinstance(names, str) or (isinstance(names, list | tuple | Set) and all(isinstance(n, str) for n in names))


def _is_row(entry: Any) -> bool:
    """Whether this is a named tuple, or a dict of cells and not of columns."""
    if not isinstance(entry, Mapping):
        return hasattr(type(entry), "_fields")
    return any(isinstance(cell, str) or not isinstance(cell, Sized | Iterator) for cell in entry.values())


def _grouped(codes: Sequence[Array], length: int) -> tuple[Array, Array]:
    """Each row's group by its combination of codes (-1 if one is), and a row of each group."""
    rows = np.flatnonzero(np.logical_and.reduce([np.ones(length, bool), *(part >= 0 for part in codes)]))
    key, span = np.zeros(len(rows), np.int64), 1
    for part in codes:
        if span >= 2**31:
            key, span = np.unique(key, return_inverse=True)[1], len(rows)
        width = int(part.max(initial=0)) + 1
        key, span = key * width + part[rows], span * width
    _, sample, inverse = np.unique(key, return_index=True, return_inverse=True)
    group = np.full(length, -1, np.int32)
    group[rows] = inverse
    return group, rows[sample]


def _keys(names: Sequence[str], cells: Sequence[Sequence[Any]], count: int) -> Array:
    """Such as "person Ann, day Monday", for each group."""
    parts = [[f"{name} {cell}" for cell in column] for name, column in zip(names, cells, strict=True)]
    return object_array([", ".join(row) for row in zip(*parts, strict=True)] if parts else ["all pairs"] * count)


def _from_rule(names: Any, cap: Any, columns: PairColumns, whole: bool) -> Limit:
    names = [names] if isinstance(names, str) else sorted(names) if isinstance(names, Set) else list(names)
    title = f"the limit on {', '.join(names) or 'all pairs'}"
    least, most = cap if isinstance(cap, tuple | list) and len(cap) == 2 else (0, cap)
    least = numbers.scalar(0 if least is None else least, title, whole=whole, least=0)
    most = numbers.optional_scalar(most, title, whole=whole, least=0)
    if most is not None and least > most:
        raise InputError(f"{title}: min {least} is above max {most}")
    found = [columns.key(name) for name in names]
    group, sample = _grouped([key.codes for key in found], columns.pairs.rows)
    keys = _keys(names, [key.labels[key.codes[sample]].tolist() for key in found], len(sample))
    return Limit(keys, group, Box.repeated(least, most, len(sample)))


def _matched(table: Table, name: str, key: Key) -> tuple[Array, list[Hashable]]:
    """A code for each pair and then for each row of the table, equal where they match; and the rows' own cells."""
    labels, (of_row,) = encode((table, name))
    place: dict[Hashable, int] = {}
    known = [
        -1 if is_blank(label) else place.setdefault(key.meaning(label), len(place)) for label in key.labels.tolist()
    ]
    # In a column of only marks and blanks, a blank is a no.
    blank = place.setdefault(False, len(place)) if key.meaning is _as_mark and False not in place else -1
    count, cells = len(place), labels[of_row].tolist()
    wanted = np.array([place.setdefault(key.meaning(label), len(place)) for label in labels.tolist()], np.int64)[of_row]
    for row in np.flatnonzero(wanted >= count)[:10].tolist():
        hint = suggestion(cells[row], key.labels.tolist())
        warn(f"{table.where(row)}: no pair has the {name} {cells[row]!r}, but the limit still counts{hint}")
    return np.concatenate([np.array([*known, blank])[key.codes], wanted]), cells


def _from_table(table: Table, columns: PairColumns, whole: bool) -> Limit:
    if "min" not in table and "max" not in table:
        raise table.error("a table of limits needs a column 'min' or 'max'")
    box, pairs = read_box(table, 0, None, whole=whole, least=0), columns.pairs.rows
    names = [name for name in table if name not in ("min", "max")]
    matched = [_matched(table, name, columns.key(name)) for name in names]
    group, sample = _grouped([codes for codes, _ in matched], pairs + table.rows)
    first = first_rows(group[pairs:], len(sample))
    require_same_bounds(table, box, first)
    rows = np.arange(table.rows) if first is None else np.unique(first)
    listed_as = np.full(len(sample) + 1, -1, np.int32)
    listed_as[group[pairs:][rows]] = np.arange(len(rows))
    keys = _keys(names, [cells for _, cells in matched], table.rows)
    return Limit(keys[rows], listed_as[group[:pairs]], box.at(rows))


def refusal(error: CrossingError, problem: AssignProblem, agent: str, task: str) -> InputError:
    def name(family: int, group: int) -> str:
        if family < 2:
            return f"the pairs of {(agent, task)[family]} {shown((problem.agents, problem.tasks)[family][group])}"
        if family < 2 + len(problem.limits):
            return f"the limit group ({shown(problem.limits[family - 2].keys[group])})"
        goal = list(problem.marks)[family - 2 - len(problem.limits)]
        return f"the pairs of {agent} {shown(problem.agents[group])} marked {goal!r}"

    one, other = (name(*group) for group in error.args)
    return InputError(
        f"these rules are not a flow: {one} and {other} cross. They share a pair, neither holds the other, and the"
        " remaining groups leave no way to keep them apart. Drop one of the two, or split one by the other's column so"
        " that they nest (a limit for each week's weekdays and another for its weekend, say), or use a MILP solver."
    )
