"""Spanning trees with fair in-degrees."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from decmin.certify.matroids import MOST_TREES
from decmin.core.clock import ProgressCallback, checkpoint, timed
from decmin.core.exact import Array, exact_array
from decmin.core.words import Terms, shown
from decmin.errors import InputError
from decmin.matroids.exchange import Group
from decmin.matroids.graphic import GraphicMatroid
from decmin.matroids.problem import Problem, solve
from decmin.matroids.result import FairTrees
from decmin.tables import Table
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES, GRAPH_NODES, Schema
from decmin.tables.labels import encode
from decmin.tables.numbers import bounds, flags, numbers, scalar, scaled

_EDGES = Schema(
    EDGES.name,
    EDGES.required,
    {"u": EDGES.synonyms["u"], "v": EDGES.synonyms["v"], "cost": "price weight", "count": EDGES.synonyms["count"]},
)


@timed
def fair_spanning_trees(
    edges: Any,
    nodes: Any = None,
    *,
    trees: int = 1,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> FairTrees:
    """Choose a spanning tree, or several with no edge in common, whose in-degrees in all are dec-min.

    Each edge points from `u` to `v` and loads `v`. Directions do not matter to what is a tree, and a graph in several
    pieces gets spanning forests. Without costs, each chosen edge takes at most one search of nearly linear time.

    Parameters
    ----------
    edges
        A directed NetworkX graph, or a table with the columns `u` and `v`, and optionally `cost` (or `weight`) and
        `count`, the number of trees that may use the row. With costs, the answer is the cheapest among the fairest.
    nodes
        A table with the column `node`, and optionally `min`, `max`, `size`, `base` and `cost`, per entering edge.
    trees
        The number of trees.

    Raises
    ------
    InfeasibleError
        Its `witness` holds the nodes whose bounds cannot be met. If the graph does not have that many disjoint trees,
        it holds the rows of edges that, once contracted, leave too few others.

    References
    ----------
    A. Frank and K. Murota, "Discrete Decreasing Minimization, Part I", Section 8.2.

    Examples
    --------
    >>> fair_spanning_trees([("a", "c", 1), ("b", "c", 2), ("a", "b", 4), ("c", "b", 9)]).trees
    ((('a', 'c'), ('a', 'b')),)
    """
    count = int(scalar(trees, "trees", least=1))
    if count > MOST_TREES:
        raise InputError(f"trees: {count:,} is above the limit of {MOST_TREES:,}")
    table = as_table(edges, _EDGES)
    undirected = hasattr(edges, "tocoo") or (hasattr(edges, "is_directed") and not edges.is_directed())
    if undirected or not flags(table, "directed", True).all():
        raise table.error("in-degrees need directions; give a directed graph, or a table whose rows point from u to v")
    node_table = as_table(table.extras.get("nodes", []) if nodes is None else nodes, GRAPH_NODES)
    extra = as_table(table.extras.get("nodes", []), GRAPH_NODES)
    labels, (listed, _, tails, heads) = encode((node_table, "node"), (extra, "node"), (table, "u"), (table, "v"))

    checkpoint()
    copies = [min(most, count) for most in numbers(table, "count", 1, least=0).tolist()]
    rows = np.repeat(np.arange(table.rows), np.array(copies, np.int64))
    matroid = GraphicMatroid({"u": tails[rows], "v": heads[rows]})
    groups = _nodes(node_table, listed, labels.tolist())
    for element, head in enumerate(heads[rows].tolist()):
        groups[head].elements.append(element)

    checkpoint()
    costs, denominator = None, 1
    if "cost" in table or "cost" in node_table:
        entering = dict(zip(listed.tolist(), numbers(node_table, "cost", 0, whole=False).tolist(), strict=True))
        own = zip(numbers(table, "cost", 0, whole=False).tolist(), heads.tolist(), strict=True)
        whole, denominator = scaled(exact_array(cost + entering.get(head, 0) for cost, head in own))
        costs = [dict[Hashable, int](enumerate(whole[rows].tolist()))] * count

    graph = np.column_stack([tails[rows], heads[rows]]).tolist()
    matroids, terms = (matroid,) * count, Terms("node", "edge")
    problem = Problem(matroids, matroid.ground, rows.tolist(), groups, True, costs, denominator, terms, graph)
    return FairTrees(problem, solve(problem), (labels[tails], labels[heads]))


def _nodes(table: Table, codes: Array, labels: list[Hashable]) -> list[Group]:
    """A group for each label, as yet without edges. `codes` says which label each row of the table describes."""
    groups = [Group(label, [], 0, None, 0, 1) for label in labels]
    lower, upper = bounds(table, "min", None, -1), bounds(table, "max", None, 1)
    bases, sizes = numbers(table, "base", 0).tolist(), numbers(table, "size", 1, whole=False).tolist()
    seen: set[int] = set()
    for row, code in enumerate(codes.tolist()):
        least = bases[row] if lower.absent[row] else int(lower.values[row])
        most = None if upper.absent[row] else int(upper.values[row])
        if code in seen:
            raise table.error(f"the node {shown(labels[code])} is listed twice", row, "node")
        if sizes[row] <= 0:
            raise table.error(f"a size must be positive, not {sizes[row]}", row, "size")
        if most is not None and not lower.absent[row] and least > most:
            raise table.error(f"min {least} is above max {most}", row, "min")
        seen.add(code)
        groups[code] = Group(labels[code], [], least, most, bases[row], sizes[row])
    return groups
