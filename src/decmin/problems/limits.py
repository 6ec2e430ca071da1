"""Limits and marks: groups of pairs, named by the values of columns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from decmin._exact import Array
from decmin._words import shown
from decmin.errors import InputError
from decmin.model.assign import AssignProblem, Limit
from decmin.model.nesting import CrossingError
from decmin.model.network import Box
from decmin.problems.inputs import Side, read_box, require_agreement, suggestion, unknown_column, warn
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import LIMITS, PAIRS, find_column, folded
from decmin.tables.labels import encode, first_rows
from decmin.tables.table import is_blank, object_array


class PairColumns(NamedTuple):
    """Columns of the pairs, the tasks and the agents, each with one entry for every pair."""

    pairs: Table
    first: Array | None  # each pair's first row, if some are repeated
    tasks: Side
    agents: Side

    def _side_of(self, name: str, purpose: str) -> tuple[Side | None, str]:
        """Where the column is (None for the pairs), and its name there."""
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

    def values(self, name: str) -> tuple[Array, Array]:
        """The column's distinct values, and each pair's place among them; -1 where it is blank."""
        side, column = self._side_of(name, "a limit names")
        if side is None and column in PAIRS.required:
            side = self.tasks if column == "task" else self.agents
            return side.labels, side.ends[0]
        table, column, _ = (side and side.find(column)) or (self.pairs, column, None)
        labels, (codes,) = encode((table, column), blanks=True)
        codes = np.where(np.array([is_blank(label) for label in labels.tolist()], bool)[codes], -1, codes)
        if side is None:
            require_agreement(table, column, codes, self.first)
            return labels, codes
        return labels, side.spread(column, lambda *_: codes, np.full(len(side), -1))[side.ends[0]]


def read_limits(entries: Any, columns: PairColumns, whole: bool) -> tuple[Limit, ...]:
    if entries is None:
        return ()
    is_list = isinstance(entries, list | tuple) and not _is_rule(entries)
    if is_list and entries and all(isinstance(e, Mapping) and not np.ndim(next(iter(e.values()), ())) for e in entries):
        is_list = False  # one table, given as rows
    limits = []
    for entry in entries if is_list else [entries]:
        if _is_rule(entry):
            limits.append(_from_rule(entry[0], entry[1], columns, whole))
        else:
            limits.append(_from_table(as_table(entry, LIMITS), columns, whole))
    return tuple(limits)


def _is_rule(entry: Any) -> bool:
    if not isinstance(entry, list | tuple) or len(entry) != 2:
        return False
    return isinstance(entry[0], str) or (
        isinstance(entry[0], list | tuple) and all(isinstance(n, str) for n in entry[0])
    )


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
    names = [names] if isinstance(names, str) else list(names)
    title = f"the limit on {', '.join(names)}"
    least, most = cap if isinstance(cap, tuple | list) and len(cap) == 2 else (0, cap)
    least = numbers.scalar(least, title, whole=whole, least=0)
    most = numbers.optional_scalar(most, title, whole=whole, least=0)
    if most is not None and least > most:
        raise InputError(f"{title}: min {least} is above max {most}")
    found = [columns.values(name) for name in names]
    group, sample = _grouped([codes for _, codes in found], columns.pairs.rows)
    keys = _keys(names, [labels[codes[sample]].tolist() for labels, codes in found], len(sample))
    return Limit(keys, group, Box.repeated(least, most, len(sample)))


def _from_table(table: Table, columns: PairColumns, whole: bool) -> Limit:
    if "min" not in table and "max" not in table:
        raise table.error("a table of limits needs a column 'min' or 'max'")
    box, pairs = read_box(table, 0, None, whole=whole, least=0), columns.pairs.rows
    names = [name for name in table if name not in ("min", "max")]
    codes, cells = [], []
    for name in names:
        labels, of_pair = columns.values(name)
        distinct, (of_row,) = encode((table, name))
        place = {label: code for code, label in enumerate(labels.tolist())}
        translated = np.array([place.get(label, len(place) + i) for i, label in enumerate(distinct.tolist())], np.int64)
        for row in np.flatnonzero(translated[of_row] >= len(place))[:10].tolist():
            label = distinct[of_row[row : row + 1]].tolist()[0]
            where = f"{table.file or table.name}, {table.place(row)}"
            warn(f"{where}: no pair has the {name} {label!r}, but the limit still counts{suggestion(label, place)}")
        codes.append(np.concatenate([of_pair, translated[of_row]]))
        cells.append(distinct[of_row].tolist())
    group, sample = _grouped(codes, pairs + table.rows)
    first = first_rows(group[pairs:], len(sample))
    for column, side in zip(("min", "max"), box, strict=True):
        for part in side:
            require_agreement(table, column, part, first)
    rows = np.arange(table.rows) if first is None else np.unique(first)
    listed_as = np.full(len(sample) + 1, -1, np.int32)
    listed_as[group[pairs:][rows]] = np.arange(len(rows))
    return Limit(_keys(names, cells, table.rows)[rows], listed_as[group[:pairs]], box.at(rows))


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
