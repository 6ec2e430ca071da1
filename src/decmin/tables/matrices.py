"""Matrices as tables: sparse ones wherever a table goes, and dense ones through `matrix_pairs`."""

import math
import sys
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

import numpy as np

from decmin.core.clock import stoppable
from decmin.core.exact import Array, object_array
from decmin.core.words import listed, shown
from decmin.errors import InputError
from decmin.tables.axes import are_days, bound_in, describes
from decmin.tables.frames import from_frame, is_pandas
from decmin.tables.headers import ANY, EDGES, PAIRS, PREVIOUS, Schema
from decmin.tables.labels import first_pairs
from decmin.tables.notes import warn
from decmin.tables.numbers import flags, parse_number
from decmin.tables.options import choice
from decmin.tables.table import Coded, Column, Table, is_blank, is_numeric
from decmin.tables.types import TableLike

_LOOKED_AT = 1000  # labels of each side, for notes
_TRANSPOSE = "if it is the other way round, transpose it"


def is_sparse(data: Any) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(data))


def from_sparse(matrix: Any, schema: Schema) -> Table:
    """Tasks down and agents across, with costs or previous units as entries; or a graph's adjacency matrix."""
    rows, columns, data = _stored_entries(matrix, schema)
    height, width = matrix.shape
    if schema.name == PAIRS.name:
        costs = {} if data.dtype == bool else {"cost": data}
        allowed = data if data.dtype == bool else slice(None)
        extras = {"tasks": Table({"task": np.arange(height)}), "agents": Table({"agent": np.arange(width)})}
        return Table({"task": rows[allowed], "agent": columns[allowed], **costs}, extras=extras, name=schema.name)
    if schema.name == PREVIOUS.name:
        return Table({"task": rows, "agent": columns, "units": data}, name=schema.name)
    if schema.name != EDGES.name or height != width:
        raise InputError("a sparse matrix can stand for pairs, or if it is square, for edges", table=schema.name)
    rows, columns = rows[data != 0], columns[data != 0]
    keys = np.minimum(rows, columns) * width + np.maximum(rows, columns)
    first = np.sort(np.unique(keys, return_index=True)[1])
    nodes = Table({"node": np.arange(width)})
    return Table({"u": rows[first], "v": columns[first]}, extras={"nodes": nodes}, name=schema.name)


def _stored_entries(matrix: Any, schema: Schema) -> tuple[Array, Array, Array]:
    """The rows, columns and values, as SciPy means them: entries in one place add up."""
    if matrix.ndim != 2:
        raise InputError("a sparse matrix must have two dimensions", table=schema.name)
    entries = matrix.tocoo()
    if not getattr(matrix, "has_canonical_format", True) and _has_repeats(entries):
        entries = entries.copy()
        if entries.dtype.kind in "iu" and entries.dtype != np.uint64:
            entries.data = entries.data.astype(np.int64)
        entries.sum_duplicates()
    kept: Array | slice = slice(None)
    if matrix.format == "bsr" and matrix.blocksize != (1, 1) and not entries.data.all():
        kept = entries.data != 0
        if schema.name == PAIRS.name and entries.dtype != bool:
            warn("pairs: the zeros in a BSR matrix's blocks were taken as padding; give a CSR matrix for costs of 0")
    return entries.row[kept].astype(np.int64), entries.col[kept].astype(np.int64), entries.data[kept]


def _has_repeats(entries: Any) -> bool:
    rows, columns = entries.row.astype(np.int32), entries.col.astype(np.int32)
    return first_pairs(rows, columns, *entries.shape) is not None


class _Dense(NamedTuple):
    cells: Array
    tasks: Column
    agents: Column


def matrix_pairs(matrix: TableLike, *, values: Literal["cost", "score", "allowed"] | None = None) -> Table:
    """The pairs of a matrix with tasks down and agents across, for `assign`.

    Parameters
    ----------
    matrix : array, list of lists, frame, or dict of dicts
        An array's tasks and agents are numbered from 0. A frame has its tasks in its pandas index, or else in
        the first column. A dict goes from each task to a dict from agents to values. A pair is forbidden if its
        cell is infinite, NaN, None, masked or, in a dict or a sparse matrix, absent.
    values : {"cost", "score", "allowed"}
        What the cells hold. It may be left out for a matrix of bools.

    Returns
    -------
    dict of columns
        `task`, `agent`, and `cost` or `score`. A task or an agent with no pair still counts in `assign`.

    Raises
    ------
    InputError
        If this is no matrix, a label stands twice, or `values` is missing.

    Examples
    --------
    >>> import decmin
    >>> result = decmin.assign(matrix_pairs([[4, 1], [2, float("inf")]], values="cost"))
    >>> result.table
    [{'task': 0, 'agent': 1, 'units': 1, 'cost': 1}, {'task': 1, 'agent': 0, 'units': 1, 'cost': 2}]
    """
    tasks: Column
    agents: Column
    if is_sparse(matrix):
        rows, columns, cells = _stored_entries(matrix, PAIRS)
        tasks, agents = map(np.arange, matrix.shape)  # type: ignore[union-attr]
    else:
        dense, tasks, agents = _read_dense(matrix)
        rows, columns = (places.ravel() for places in np.indices(dense.shape, np.int32))
        cells = dense.ravel()
    if values is None and cells.dtype != bool:
        raise InputError("say what the matrix holds: values='cost', values='score' or values='allowed'")
    meaning = choice(values or "allowed", "values", ("cost", "score", "allowed"))
    kept = np.flatnonzero(_are_filled(cells))
    if meaning == "allowed":
        kept = kept[flags(Table({"cells": cells[kept]}, name="matrix"), "cells", False)]
    table = {"task": _labels_at(tasks, rows[kept]), "agent": _labels_at(agents, columns[kept])}
    if meaning != "allowed":
        table[meaning] = cells[kept]
    extras = {"tasks": Table({"task": tasks}), "agents": Table({"agent": agents})}
    return Table(table, extras=extras, name=PAIRS.name)


def _read_dense(matrix: Any) -> _Dense:
    if is_pandas(matrix, "DataFrame"):
        return _read_pandas(matrix)
    if isinstance(matrix, Mapping) and all(isinstance(row, Mapping) for row in matrix.values()):
        agents = list(dict.fromkeys(agent for row in matrix.values() for agent in row))
        cells = object_array([row.get(agent) for row in matrix.values() for agent in agents])
        return _labelled(cells.reshape(len(matrix), len(agents)), list(matrix), agents)
    if hasattr(type(matrix), "columns"):
        (_, tasks), *others = from_frame(matrix, ANY).items()
        cells = object_array([cell for _, column in others for cell in _as_list(column)])
        return _labelled(cells.reshape(len(others), len(tasks)).T, _as_list(tasks), [name for name, _ in others])
    if isinstance(matrix, np.ma.MaskedArray):
        matrix = matrix.tolist()
    with suppress(ValueError):
        cells = np.asarray(matrix) if isinstance(matrix, np.ndarray) else np.array(matrix, object)
        if cells.ndim == 2:
            is_boolean = cells.dtype == object and all(isinstance(cell, bool) for cell in cells.flat)
            return _Dense(cells.astype(bool) if is_boolean else cells, *map(np.arange, cells.shape))
    raise InputError("expected a matrix: rows of one length, a frame, or a dict of dicts")


def _read_pandas(frame: Any) -> _Dense:
    if frame.columns.nlevels == 2 and frame.columns.get_level_values(0).nunique() == 1:  # a pivot with no `values`
        frame = frame.droplevel(0, axis=1)
    if is_pandas(frame.index, "RangeIndex") and frame.shape[1] > 1 and PAIRS.meaning(frame.columns[0]) is not None:
        frame = frame.set_index(frame.columns[0])
    if PAIRS.meaning(frame.index.name) == "agent" and PAIRS.meaning(frame.columns.name) == "task":
        names = frame.index.name, frame.columns.name
        warn(f"matrix: took its rows, {names[0]!r}, as the tasks, and {names[1]!r} as the agents; {_TRANSPOSE}")
    exact = frame if frame.dtypes.nunique() == 1 else frame.astype(object)  # mixed types would become floats
    return _labelled(exact.to_numpy(), frame.index.tolist(), frame.columns.tolist())


def _warn_of_odd_agents(tasks: Sequence[Hashable], agents: Sequence[Hashable]) -> None:
    names = [label for label in agents if isinstance(label, str)]
    if are_days(agents) and not are_days(tasks):
        warn(f"matrix: took the days across as the agents; {_TRANSPOSE}")
    elif facts := [name for name in names if bound_in(name, "task") or describes(name, "task")]:
        warn(f"matrix: took {listed(facts)} as {'agents' if facts[1:] else 'an agent'}; drop any column that is none")


def _as_list(column: Column) -> list[Any]:
    return list(column.tolist() if isinstance(column, np.ndarray) else column)


def _labelled(cells: Array, tasks: Sequence[Hashable], agents: Sequence[Hashable]) -> _Dense:
    for noun, labels in (("task", tasks), ("agent", agents)):
        first: dict[Hashable, int] = {}
        for place, label in enumerate(labels):
            if first.setdefault(label, place) != place:
                raise InputError(f"the matrix has the {noun} {shown(label)!r} twice")
    _warn_of_odd_agents(tasks[:_LOOKED_AT], agents[:_LOOKED_AT])
    return _Dense(cells, tasks, agents)


def _are_filled(cells: Array) -> Array:
    def is_filled(cell: Any) -> bool:
        with suppress(ValueError):  # the solver names a cell that is no number
            return not is_blank(cell) and parse_number(cell) not in (None, math.inf, -math.inf)
        return True

    if is_numeric(cells):
        return np.asarray(np.isfinite(cells))
    return np.fromiter(map(is_filled, stoppable(cells.tolist())), bool, len(cells))


def _labels_at(labels: Column, places: Array) -> Column:
    return labels[places] if isinstance(labels, np.ndarray) else Coded(places, labels)
