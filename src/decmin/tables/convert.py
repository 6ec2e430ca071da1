"""Whatever a user passes as a table, as a `Table`: dicts and rows here; frames, graphs and matrices next door."""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain
from numbers import Real
from operator import itemgetter
from typing import Any

import numpy as np

from decmin.core.clock import stoppable
from decmin.core.words import listed
from decmin.errors import InputError
from decmin.tables import frames, graphs, matrices
from decmin.tables.axes import are_days
from decmin.tables.headers import ARCS, EDGES, PAIRS, PREVIOUS, Schema, standardized
from decmin.tables.notes import warn
from decmin.tables.table import Coded, Column, Table

_FOR_A_MATRIX = {
    PAIRS.name: "if it is a matrix with tasks down and agents across, read it with decmin.matrix_pairs",
    EDGES.name: "if it is an adjacency matrix, pass it as a scipy.sparse.csr_array",
    ARCS.name: "if it is a matrix of capacities or costs, give a row for each of its entries",
}
_FEW_ROWS = 1000


def as_table(data: Any, schema: Schema) -> Table:
    """The user's data as a table with the schema's column names."""
    return standardized(data if isinstance(data, Table) else _convert(data, schema), schema)


def _convert(data: Any, schema: Schema) -> Table:
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError(
            "expected a table, not a path; read the file with decmin.read_pairs, read_graph, read_network"
            " or read_table",
            table=schema.name,
        )
    if matrices.is_sparse(data):
        return matrices.from_sparse(data, schema)
    if (networkx := sys.modules.get("networkx")) and isinstance(data, networkx.Graph):
        return graphs.from_graph(data, schema)
    if type(data).__module__ == "networkx.classes.reportviews" and "Degree" not in type(data).__name__:
        return graphs.from_view(data, schema)
    if isinstance(data, Mapping):
        return _from_mapping(data, schema)
    if frames.is_pandas(data, "Series") and schema.required == PAIRS.required and _is_keyed_by_task(data, schema):
        return _from_adjacency({task: [one] if isinstance(one, str) else one for task, one in data.items()}, schema)
    if frames.is_pandas(data, "Series") and (frame := frames.series_as_frame(data, schema)) is not None:
        return frames.from_frame(frame, schema)
    if frames.is_pandas(data, "MultiIndex") and set(schema.required) <= set(map(schema.meaning, data.names)):
        return frames.from_frame(data.to_frame(index=False), schema)
    if isinstance(data, np.ndarray):
        if data.dtype.names:
            return _from_mapping({name: data[name] for name in data.dtype.names}, schema)
        if data.ndim == 2:
            return _by_position(list(data.T), schema, could_be_matrix=data.dtype.kind in "fiub")
    elif hasattr(type(data), "columns") and not isinstance(data, Sequence):
        return frames.from_frame(data, schema)
    if isinstance(data, Iterable) and getattr(data, "ndim", 1) == 1:
        return _from_rows(list(stoppable(data)), schema)
    raise InputError(
        f"expected a dict of columns, a frame, or a list of dicts or tuples, not {type(data).__name__}",
        table=schema.name,
    )


def _is_keyed_by_task(series: Any, schema: Schema) -> bool:
    """Whether a series gives each task's agents, as `groupby(...).agg(list)` does, or each one's previous agent."""
    if series.empty or series.index.nlevels > 1 or not series.index.is_unique:
        return False
    if schema.name == PREVIOUS.name and all(isinstance(agent, str) for agent in series):
        return True
    is_labelled = series.index.name is not None or series.index.dtype.kind not in "iu"  # or else it numbers rows
    return is_labelled and all(isinstance(agents, list | Set | np.ndarray) for agents in series)


def _from_mapping(data: Mapping[Any, Any], schema: Schema) -> Table:
    if schema.required in (EDGES.required, ARCS.required) and graphs.is_adjacency(data, schema):
        return graphs.from_adjacency(data, schema)
    if schema.required == PAIRS.required and data and not any(map(schema.meaning, data)):
        if all(isinstance(agents, graphs.LISTS) for agents in data.values()):
            if _are_columns(data) and not are_days(list(data)):
                raise InputError(
                    f"there is no 'task' column; its columns are {listed(list(data))}."
                    " If those are tasks, give each one's agents as a set",
                    table=schema.name,
                )
            return _from_adjacency(data, schema)
        if schema.name == PREVIOUS.name and all(isinstance(agent, str | int) for agent in data.values()):
            return Table({"task": list(data), "agent": list(data.values())}, name=schema.name)
        if all(isinstance(agents, Mapping) for agents in data.values()):
            raise InputError("read a dict of dicts with decmin.matrix_pairs", table=schema.name)
    return Table({str(key): _column(data[key], key, schema) for key in data}, name=schema.name)


def _are_columns(data: Mapping[Any, Any]) -> bool:
    """Whether lists of one length under unknown headers repeat their own entries, or share none with each other."""
    lists = list(data.values())
    if not all(isinstance(key, str) for key in data) or any(isinstance(cells, Set) for cells in lists):
        return False
    if len(lists) < 2 or len(set(map(len, lists))) > 1 or len(lists[0]) < 2:
        return False
    distinct = [set(map(repr, cells)) for cells in lists]
    return min(map(len, distinct)) < len(lists[0]) or len(set().union(*distinct)) == len(lists) * len(lists[0])


def _from_adjacency(data: Mapping[Any, Any], schema: Schema) -> Table:
    """From each task to its agents."""
    lists = list(map(graphs.in_fixed_order, data.values()))
    tasks = list(data)
    columns: dict[str, Column] = {
        "task": Coded(np.repeat(np.arange(len(tasks)), list(map(len, lists))), tasks),
        "agent": list(chain.from_iterable(lists)),
    }
    return Table(columns, extras={"tasks": Table({"task": tasks})}, name=schema.name)


def _column(cells: Any, key: object, schema: Schema) -> Column:
    if isinstance(cells, list | tuple | range | Coded):
        return cells
    if isinstance(cells, np.ma.MaskedArray):
        return list(cells.tolist())
    if isinstance(cells, np.ndarray):
        if cells.ndim == 1:
            return cells
    elif type(cells).__module__.partition(".")[0] in ("pandas", "polars", "pyarrow"):
        return frames.from_series(cells)
    elif isinstance(cells, Iterable) and not isinstance(cells, str | bytes | Mapping | Set):
        return list(cells)
    raise InputError(
        f"expected a list or a flat array with one entry for each row, not {type(cells).__name__}",
        table=schema.name,
        column=str(key),
    )


def _from_rows(rows: list[Any], schema: Schema) -> Table:
    if not rows:
        return Table({name: [] for name in schema.required}, name=schema.name)
    if all(isinstance(row, Mapping) for row in stoppable(rows)):
        return Table(graphs.columns_of(rows), name=schema.name)
    if len(schema.required) == 1 and not isinstance(rows[0], tuple | list):
        return _by_position([rows], schema)
    for index, row in enumerate(stoppable(rows)):
        if not isinstance(row, tuple | list | np.ndarray):
            raise InputError(f"expected a tuple, not {type(row).__name__}", table=schema.name, row=index)
        if len(row) != len(rows[0]):
            raise InputError(f"it has {len(row)} cells, but row 0 has {len(rows[0])}", table=schema.name, row=index)
    if len(schema.required) == 2 and len(rows[0]) > 2 and all(isinstance(row[-1], Mapping) for row in rows):
        return graphs.from_edges([(row[0], row[1], row[-1]) for row in rows], schema)
    columns = [list(map(itemgetter(place), stoppable(rows))) for place in range(len(rows[0]))]
    if names := getattr(rows[0], "_fields", None):
        return Table(dict(zip(names, columns, strict=True)), name=schema.name)
    if schema.name in (EDGES.name, ARCS.name) and len(columns) > 2 and _are_keys(rows, schema):
        warn(
            f"{schema.name}: the third cells look like a multigraph's keys, but were read as"
            f" {list(schema.synonyms)[2]!r}; if they are keys, pass the graph itself"
        )
    is_numeric = not isinstance(rows[0], tuple) and all(isinstance(cell, Real) for cell in rows[0])
    return _by_position(columns, schema, could_be_matrix=is_numeric)


def _are_keys(rows: list[Any], schema: Schema) -> bool:
    """Whether the third cells number the rows between two nodes from 0. Lower bounds that are all 0 do no harm."""
    seen: Counter[str] = Counter()
    for u, v, key, *_ in stoppable(rows):
        if type(key) is not int or key != seen[ends := repr((u, v))]:
            return False
        seen[ends] += 1
    return schema.name == EDGES.name or len(seen) < len(rows)


def _by_position(columns: Sequence[Column], schema: Schema, could_be_matrix: bool = False) -> Table:
    names = [name for name in schema.synonyms if name not in ("score", "demand")]
    advice = _FOR_A_MATRIX.get(schema.name) if could_be_matrix else None
    if not names:
        raise InputError("its columns need names; give a dict of columns or a list of dicts", table=schema.name)
    if len(columns) > len(names):
        cause = f"its rows have {len(columns)} cells; expected at most {', '.join(names)}"
        raise InputError(f"{cause}; {advice}" if advice else cause, table=schema.name)
    if advice and _looks_like_matrix(columns, schema):
        warn(f"{schema.name}: each row of this array was read as {', '.join(names[: len(columns)])}; {advice}")
    return Table(dict(zip(names, columns, strict=False)), name=schema.name)


def _looks_like_matrix(columns: Sequence[Column], schema: Schema) -> bool:
    """Whether numbers make more sense as a matrix than as rows that start with two labels."""
    height, width = len(columns[0]), len(columns)
    starts = [np.asarray(column[:_FEW_ROWS]) for column in columns]
    if any(part.dtype == bool or (part.dtype.kind == "f" and (part != np.floor(part)).any()) for part in starts[:2]):
        return True
    if schema.name == ARCS.name:
        return height == width > 2 and not any(column[place] for place, column in enumerate(columns))
    if schema.name == EDGES.name:
        return height == width > 2
    if width < 2 or height < 2 or height > _FEW_ROWS:
        return False
    tasks, agents = starts[0].tolist(), starts[1].tolist()
    offers_no_choice = len(set(tasks)) == height
    repeats_a_pair = width > 2 and len(set(zip(tasks, agents, strict=True))) < height
    return height == width or offers_no_choice or repeats_a_pair
