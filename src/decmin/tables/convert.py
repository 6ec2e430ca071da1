"""Dicts, frames, rows, NetworkX graphs and sparse matrices as tables."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from operator import itemgetter
from typing import Any

import numpy as np

from decmin.core.clock import stoppable
from decmin.core.exact import Array
from decmin.errors import InputError
from decmin.tables.headers import ARCS, EDGES, PAIRS, PREVIOUS, Schema, folded, standardized
from decmin.tables.table import Coded, Column, Table


def as_table(data: Any, schema: Schema) -> Table:
    """The user's data as a table with the schema's column names."""
    return standardized(data if isinstance(data, Table) else _table(data, schema), schema)


def _table(data: Any, schema: Schema) -> Table:
    if isinstance(data, str | bytes | os.PathLike):
        raise InputError(
            "expected a table, not a path; read the file with decmin.read_pairs, read_graph, read_network"
            " or read_table",
            table=schema.name,
        )
    if isinstance(data, Mapping):
        return Table({str(key): _column(data[key], key, schema) for key in data}, name=schema.name)
    if (networkx := sys.modules.get("networkx")) and isinstance(data, networkx.Graph):
        return _from_networkx(data, schema)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(data):
        return _from_sparse(data, schema)
    if isinstance(data, np.ndarray):
        if data.dtype.names:
            return _table({name: data[name] for name in data.dtype.names}, schema)
        if data.ndim == 2:
            return _by_position(list(data.T), schema)
    elif hasattr(type(data), "columns") and not isinstance(data, Sequence):
        return _from_frame(data, schema)
    if isinstance(data, Iterable) and getattr(data, "ndim", 1) == 1:
        return _from_rows(list(stoppable(data)), schema)
    raise InputError(
        f"expected a dict of columns, a frame, or a list of dicts or tuples, not {type(data).__name__}",
        table=schema.name,
    )


def _column(cells: Any, key: object, schema: Schema) -> Column:
    if isinstance(cells, list | tuple | range | Coded):
        return cells
    if isinstance(cells, np.ma.MaskedArray):
        return list(cells.tolist())
    if isinstance(cells, np.ndarray):
        if cells.ndim == 1:
            return cells
    elif type(cells).__module__.partition(".")[0] in ("pandas", "polars", "pyarrow"):
        return _from_series(cells)
    elif isinstance(cells, Iterable) and not isinstance(cells, str | bytes | Mapping | Set):
        return list(cells)
    raise InputError(
        f"expected a list or a flat array with one entry for each row, not {type(cells).__name__}",
        table=schema.name,
        column=str(key),
    )


def _from_frame(data: Any, schema: Schema) -> Table:
    import narwhals

    try:
        frame = narwhals.from_native(data)
        frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    except (TypeError, ValueError) as error:
        raise InputError(f"cannot read this frame: {error}", table=schema.name) from None
    return Table({str(key): _from_series(frame.get_column(key)) for key in frame.columns}, name=schema.name)


def _from_series(data: Any) -> Column:
    import narwhals

    series = narwhals.from_native(data, series_only=True, pass_through=True)
    if not isinstance(series, narwhals.Series):
        return list(data.to_pylist() if hasattr(data, "to_pylist") else data)
    plain = series.dtype.is_integer() or series.dtype.is_float() or series.dtype == narwhals.Boolean
    if plain and series.dtype != narwhals.Int128 and not series.null_count():
        return np.asarray(series.to_numpy())
    cells = series.to_list()
    for row in np.flatnonzero(series.is_null().to_numpy()).tolist():
        cells[row] = ""
    return cells


def _from_rows(rows: list[Any], schema: Schema) -> Table:
    if not rows:
        return Table({name: [] for name in schema.required}, name=schema.name)
    if all(isinstance(row, Mapping) for row in stoppable(rows)):
        return Table(_columns_of(rows), name=schema.name)
    if len(schema.required) == 1 and not isinstance(rows[0], tuple | list):
        return _by_position([rows], schema)
    for index, row in enumerate(stoppable(rows)):
        if not isinstance(row, tuple | list | np.ndarray):
            raise InputError(f"expected a tuple, not {type(row).__name__}", table=schema.name, row=index)
        if len(row) != len(rows[0]):
            raise InputError(f"it has {len(row)} cells, but row 0 has {len(rows[0])}", table=schema.name, row=index)
    columns = [list(map(itemgetter(place), stoppable(rows))) for place in range(len(rows[0]))]
    if names := getattr(rows[0], "_fields", None):
        return Table(dict(zip(names, columns, strict=True)), name=schema.name)
    return _by_position(columns, schema)


def _by_position(columns: Sequence[Column], schema: Schema) -> Table:
    names = [name for name in schema.synonyms if name not in ("score", "demand")]
    if not names:
        raise InputError("its columns need names; give a dict of columns or a list of dicts", table=schema.name)
    if len(columns) > len(names):
        raise InputError(f"its rows have {len(columns)} cells; expected at most {', '.join(names)}", table=schema.name)
    return Table(dict(zip(names, columns, strict=False)), name=schema.name)


def _from_networkx(graph: Any, schema: Schema) -> Table:
    """Attributes become columns. In a network, `weight` is the cost, and an undirected edge is two arcs."""
    if schema.required not in (EDGES.required, ARCS.required):
        raise InputError("a NetworkX graph can stand only for edges or arcs", table=schema.name)
    edges = list(stoppable(graph.edges(data=True)))
    if schema.name == ARCS.name and not graph.is_directed():
        edges = [arc for u, v, data in stoppable(edges) for arc in ((u, v, data), (v, u, data))]
    columns = _columns_of([data for _, _, data in edges], without=schema.required)
    if schema.name == ARCS.name and "weight" in columns and "cost" not in map(folded, columns):
        columns["cost"] = columns.pop("weight")
    columns.update({name: [edge[end] for edge in edges] for end, name in enumerate(schema.required)})
    nodes = _columns_of([data for _, data in graph.nodes(data=True)], without=["node"]) | {"node": list(graph)}
    return Table(columns, extras={"nodes": Table(nodes, name="nodes")}, name=schema.name)


def _columns_of(records: list[Mapping[Any, Any]], without: Sequence[str] = ()) -> dict[str, Column]:
    """A key that a record lacks is a blank cell."""
    keys = dict.fromkeys(key for record in stoppable(records) for key in record)
    return {
        str(key): [record.get(key, "") for record in stoppable(records)] for key in keys if folded(key) not in without
    }


def _from_sparse(matrix: Any, schema: Schema) -> Table:
    """Tasks down and agents across, with costs or previous units as entries; or a graph's adjacency matrix."""
    if matrix.ndim != 2:
        raise InputError("a sparse matrix must have two dimensions", table=schema.name)
    entries = matrix.tocoo()
    rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
    height, width = entries.shape
    if schema.name == PAIRS.name:
        costs = {} if entries.dtype == bool else {"cost": entries.data}
        allowed = entries.data if entries.dtype == bool else slice(None)
        extras = {"tasks": Table({"task": np.arange(height)}), "agents": Table({"agent": np.arange(width)})}
        return Table({"task": rows[allowed], "agent": columns[allowed], **costs}, extras=extras, name=schema.name)
    if schema.name == PREVIOUS.name:
        return Table({"task": rows, "agent": columns, "units": entries.data}, name=schema.name)
    if schema.name != EDGES.name or height != width:
        raise InputError("a sparse matrix can stand for pairs, or if it is square, for edges", table=schema.name)
    rows, columns = rows[entries.data != 0], columns[entries.data != 0]
    first: Array = np.sort(
        np.unique(np.minimum(rows, columns) * width + np.maximum(rows, columns), return_index=True)[1]
    )
    nodes = Table({"node": np.arange(width)})
    return Table({"u": rows[first], "v": columns[first]}, extras={"nodes": nodes}, name=schema.name)
