"""NetworkX graphs, views of their edges and nodes, and dicts of neighbours as tables. Attributes become columns."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from decmin.core.clock import stoppable
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.tables.headers import ARCS, EDGES, PAIRS, Schema, folded
from decmin.tables.table import Column, Table

Edge: TypeAlias = tuple[Hashable, Hashable, Mapping[Any, Any]]
LISTS = (list, tuple, Set, range, np.ndarray)


def from_graph(graph: Any, schema: Schema) -> Table:
    if schema.required == PAIRS.required:
        return _from_bipartite(graph, schema)
    if schema.required not in (EDGES.required, ARCS.required):
        raise InputError("a NetworkX graph can stand only for pairs, edges or arcs", table=schema.name)
    table = from_edges(graph.edges(data=True), schema, directed=graph.is_directed())
    table.extras["nodes"] = _node_table(dict(graph.nodes(data=True)), "node")
    return table


def from_edges(given: Iterable[Edge], schema: Schema, directed: bool = True) -> Table:
    """In a network an undirected edge is two arcs. There and in pairs, `weight` is the cost."""
    edges = list(stoppable(given))
    if schema.name == ARCS.name and not directed:
        edges = [arc for u, v, data in stoppable(edges) for arc in ((u, v, data), (v, u, data))]
    columns = columns_of([data for _, _, data in edges], without=schema.required)
    is_priced = not {"cost", "score"}.isdisjoint(map(folded, columns))
    if schema.name in (ARCS.name, PAIRS.name) and "weight" in columns and not is_priced:
        columns["cost"] = columns.pop("weight")
    columns.update({name: [edge[end] for edge in edges] for end, name in enumerate(schema.required)})
    return Table(columns, name=schema.name)


def is_adjacency(data: Mapping[Any, Any], schema: Schema) -> bool:
    """Whether a dict leads from nodes to their neighbours, and not from headers to columns."""
    if not all(isinstance(neighbours, (*LISTS, Mapping)) for neighbours in data.values()):
        return False
    if set(schema.required) <= set(map(schema.meaning, data)):
        return False
    with suppress(TypeError):  # a node is hashable
        return any(node in data for neighbours in data.values() for node in neighbours)
    return False


def from_adjacency(data: Mapping[Any, Any], schema: Schema) -> Table:
    """A dict of lists, or of dicts of attributes. In a graph, an edge that is listed at both its ends is one edge."""
    edges: list[Edge] = []
    unanswered: Counter[tuple[Hashable, Hashable]] = Counter()
    for u, neighbours in stoppable(data.items()):
        for v in in_fixed_order(neighbours):
            attributes = neighbours[v] if isinstance(neighbours, Mapping) else {}
            if not isinstance(attributes, Mapping) or any(isinstance(cell, Mapping) for cell in attributes.values()):
                cause = f"say what {shown(u)} to {shown(v)} has with a dict of attributes, such as {{'cost': 3}}"
                raise InputError(cause, table=schema.name)
            if schema.name == EDGES.name and u != v and unanswered[v, u]:
                unanswered[v, u] -= 1
            else:
                unanswered[u, v] += 1
                edges.append((u, v, attributes))
    table = from_edges(edges, schema)
    table.extras["nodes"] = Table({"node": list(data)})
    return table


def in_fixed_order(labels: Iterable[Any]) -> list[Any]:
    """Sets are sorted, so that the answer does not depend on their hashes."""
    if isinstance(labels, np.ndarray):
        return list(labels.tolist())
    return sorted(labels, key=repr) if isinstance(labels, Set) else list(labels)


def from_view(view: Any, schema: Schema) -> Table:
    """Such as `graph.edges`, `graph.edges(data="weight")` or `graph.nodes(data=True)`. Keys of edges are left out."""
    kind = type(view).__name__
    if "Data" not in kind:
        view = view.data()
    wanted = view._data  # False, True or an attribute's name; NetworkX has no public way to ask

    def attributes(row: tuple[Any, ...]) -> Mapping[Any, Any]:
        if isinstance(wanted, bool):
            return row[-1] if wanted else {}
        return {} if row[-1] is None else {wanted: row[-1]}

    if len(schema.required) != (1 if kind.startswith("Node") else 2):
        raise InputError(f"a NetworkX {kind} cannot stand for this table", table=schema.name)
    if kind.startswith("Node"):
        nodes = {row[0]: attributes(row) for row in view} if wanted is not False else {node: {} for node in view}
        return _node_table(nodes, schema.required[0])
    edges = [(row[0], row[1], attributes(row)) for row in stoppable(view)]
    is_directed = kind.startswith(("Out", "In"))
    if schema.required == PAIRS.required and not is_directed:
        edges = _tasks_first(edges, dict(view._viewer._graph.nodes(data="bipartite")), schema)
    return from_edges(edges, schema, directed=is_directed)


def _tasks_first(edges: list[Edge], sides: Mapping[Hashable, Any], schema: Schema) -> list[Edge]:
    """An undirected graph gives the ends of an edge in the order in which they became nodes."""
    edges = [(v, u, data) if (sides[u], sides[v]) == (1, 0) else (u, v, data) for u, v, data in edges]
    tasks = {task for task, _, _ in edges}
    for _, agent, _ in edges:
        if agent in tasks:
            raise _unknown_side(agent, schema)
    return edges


def _unknown_side(node: Hashable, schema: Schema) -> InputError:
    cause = f"the node {shown(node)!r} needs the attribute bipartite: 0 for a task, or 1 for an agent"
    return InputError(cause, table=schema.name)


def _from_bipartite(graph: Any, schema: Schema) -> Table:
    """The tasks are the nodes whose `bipartite` is 0, or in a directed graph without it, those that arcs leave."""
    sides = dict(graph.nodes(data="bipartite"))
    if graph.is_directed() and set(sides.values()) == {None}:
        sides = {node: 1 if graph.in_degree(node) else 0 for node in graph}
    for node, side in sides.items():
        if side not in (0, 1):
            raise _unknown_side(node, schema)
    edges = []
    for u, v, data in stoppable(graph.edges(data=True)):
        if sides[u] == sides[v]:
            raise InputError(f"{shown(u)!r} and {shown(v)!r} share an edge, but are on one side", table=schema.name)
        edges.append((u, v, data) if sides[u] == 0 else (v, u, data))
    table = from_edges(edges, schema)
    for side, key in enumerate(schema.required):
        nodes = {node: data for node, data in graph.nodes(data=True) if sides[node] == side}
        table.extras[f"{key}s"] = _node_table(nodes, key)
    return table


def _node_table(nodes: Mapping[Hashable, Mapping[Any, Any]], key: str) -> Table:
    table = Table(columns_of(list(nodes.values()), without=[key]) | {key: list(nodes)}, name=f"{key}s")
    table.incidental = True
    return table


def columns_of(records: Sequence[Mapping[Any, Any]], without: Sequence[str] = ()) -> dict[str, Column]:
    """A key that a record lacks is a blank cell."""
    keys = dict.fromkeys(key for record in stoppable(records) for key in record)
    return {
        str(key): [record.get(key, "") for record in stoppable(records)] for key in keys if folded(key) not in without
    }
