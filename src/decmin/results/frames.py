"""A result's columns as the frames and graphs of other libraries, which are loaded only here."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from importlib import import_module
from typing import Any

from decmin.core.exact import Array
from decmin.errors import InputError


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        error.add_note(f"decmin does not install {name}; run: pip install {name}")
        raise


def pandas_frame(columns: Mapping[str, Array]) -> Any:
    lists = {name: cells.tolist() if cells.dtype == object else cells for name, cells in columns.items()}
    return _library("pandas").DataFrame(lists, copy=True)


def polars_frame(columns: Mapping[str, Array]) -> Any:
    import polars as pl

    def series(name: str, column: Array) -> pl.Series:
        if column.dtype != object:
            return pl.Series(name, column)
        cells = column.tolist()
        kinds = set(map(type, cells))
        if kinds == {int} and max(map(int.bit_length, cells)) < 64:
            return pl.Series(name, cells, pl.Int64)
        if Fraction in kinds and kinds <= {int, Fraction} and all(map(_is_short_decimal, set(cells))):
            return pl.Series(name, list(map(float, cells)), pl.Float64)
        if len(kinds) > 1 or kinds & {int, Fraction, tuple, frozenset}:
            return pl.Series(name, cells, pl.Object)
        return pl.Series(name, cells)

    return pl.DataFrame([series(name, column) for name, column in columns.items()])


def _is_short_decimal(value: int | Fraction) -> bool:
    """Whether a float prints as exactly this number."""
    return -(2**53) < value < 2**53 and Fraction(repr(float(value))) == value


def networkx_graph(columns: Mapping[str, Array], nodes: Iterable[Hashable]) -> Any:
    """`nodes` may add those that no row names. In an assignment, they are agents."""
    ends = next((ends for ends in (("tail", "head"), ("task", "agent"), ("u", "v")) if set(ends) <= set(columns)), None)
    if ends is None:
        raise InputError("this result has no edges; use to_pandas() or table")
    tails, heads = (columns[end].tolist() for end in ends)
    described: list[tuple[Hashable, dict[str, int]]] = [(node, {}) for node in nodes]
    if "task" in ends:
        agents = [*(node for node, _ in described), *heads]
        if not set(tails).isdisjoint(agents):
            tails = [("task", task) for task in tails]
            heads = [("agent", agent) for agent in heads]
            agents = [("agent", agent) for agent in agents]
        described = [(task, {"bipartite": 0}) for task in tails] + [(agent, {"bipartite": 1}) for agent in agents]

    networkx = _library("networkx")
    edges = list(zip(tails, heads, strict=True))
    if "u" in ends:
        graph = networkx.Graph() if len(set(map(frozenset, edges))) == len(edges) else networkx.MultiGraph()
    else:
        graph = networkx.DiGraph() if len(set(edges)) == len(edges) else networkx.MultiDiGraph()
    graph.add_nodes_from(described)
    attributes = {name: cells.tolist() for name, cells in columns.items() if name not in ends}
    for row, (tail, head) in enumerate(edges):
        graph.add_edges_from([(tail, head, {name: cells[row] for name, cells in attributes.items()})])
    return graph
