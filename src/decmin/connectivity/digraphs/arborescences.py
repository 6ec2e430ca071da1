"""Disjoint arborescences with fair roots."""

from typing import Literal

import numpy as np

from decmin._cuts import Cuts
from decmin.certify.connectivity.digraphs import Packing, shares_of
from decmin.certify.connectivity.problem import with_hub
from decmin.connectivity.digraphs.reading import read_digraph
from decmin.connectivity.digraphs.reasons import raise_if_infeasible
from decmin.connectivity.digraphs.result import Arborescences
from decmin.connectivity.orientations.solver import solve
from decmin.core.clock import ProgressCallback, checkpoint, set_stage, timed
from decmin.core.exact import Array, compact
from decmin.errors import InputError
from decmin.model.orient import OrientProblem
from decmin.problems.orient.reading import read_count
from decmin.tables.types import SideTable, TableLike

_MOST_ENTRIES = 10**8  # of all trees together


@timed
def arborescences(
    arcs: TableLike,
    nodes: SideTable | None = None,
    *,
    trees: int = 1,
    objective: Literal["dec-min", "inc-max"] = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Arborescences:
    """Find arc-disjoint spanning arborescences whose roots are spread as evenly as possible.

    Parameters
    ----------
    arcs : table or NetworkX digraph
        `tail`, `head`, and optionally `count`.
    nodes : table, optional
        `node`, `min`, `max`, `size`, `base` and `cost`, about the number of trees that each node is the root of.
    trees : int
        Their number.
    objective : {"dec-min", "inc-max"}
        Lower the largest loads first, or raise the smallest first. They differ only with sizes.
    time_limit, progress
        As for `decmin.orient`.

    Returns
    -------
    Arborescences

    Raises
    ------
    InputError
        If a table or an option is malformed.
    InfeasibleError
        If there are no such trees within the bounds. Its `witness` has the `nodes` or the `sets` at fault.
    TimeLimitError
        If the time is up first.

    Notes
    -----
    The roots are found by path reversal, and the trees by one small flow for each tree and arc. See Frank and Murota,
    "Discrete decreasing minimization, Part I", Section 8.4.1.

    Examples
    --------
    >>> found = arborescences([("a", "b"), ("b", "a"), ("b", "c"), ("a", "c")], trees=2)
    >>> found.loads, found.roots
    ({'a': 1, 'b': 1, 'c': 0}, ('a', 'b'))
    """
    digraph, count = read_digraph(arcs, nodes, objective), read_count(trees, "trees", 1)
    if count * len(digraph.nodes) > _MOST_ENTRIES:
        raise InputError(f"trees is {count:,}; the trees times the nodes may be at most {_MOST_ENTRIES:,}")
    fairness, entries = solve(with_hub(digraph, count, count)), np.zeros(0, np.int32)
    if fairness.status == "optimal":
        set_stage("trees")
        entries = _pack(digraph, shares_of(digraph, fairness))
    claim = Packing(digraph, count, count, fairness, entries)
    wanted = "a spanning arborescence" if count == 1 else f"{count:,} arc-disjoint spanning arborescences"
    raise_if_infeasible(claim, f"The digraph does not have {wanted}", "root")
    return Arborescences(claim, "root")


def _pack(digraph: OrientProblem, roots: Array) -> Array:
    """For each tree and node, the row of the arc that enters it, or -1. `roots` counts each node's trees.

    This is Lovász's proof of Edmonds' theorem. An extra node has an arc to the root of each tree. One tree at a time
    grows from it, by any arc without which the other trees still have their paths. An arc that fails this test fails
    it for the rest of that tree.
    """
    nodes, rows = len(digraph.nodes), digraph.rows
    tail = np.concatenate([digraph.u, np.full(nodes, nodes, np.int32)])
    head = np.concatenate([digraph.v, np.arange(nodes, dtype=np.int32)])
    count = compact(np.concatenate([digraph.count, roots]))
    graph = Cuts(nodes + 1, tail, head, count, np.zeros_like(count), nodes, 0, 0, checkpoint)
    left, heads = count.tolist(), head.tolist()
    leaving: list[list[int]] = [[] for _ in range(nodes)]
    for row, node in enumerate(digraph.u.tolist()):
        leaving[node].append(row)

    order = np.repeat(np.arange(nodes), compact(roots)).tolist()
    trees = []
    for index, root in enumerate(order):
        others = len(order) - index - 1
        entry: dict[int, int] = {}
        offers = [rows + root]
        for row in offers:  # which grows
            if (node := heads[row]) in entry or not left[row]:
                continue
            checkpoint(index / len(order))
            graph.add(row, -1)
            if graph.push(nodes, node, others, False)[0] < others:
                graph.add(row, 1)
            else:
                entry[node] = row if row < rows else -1
                left[row] -= 1
                offers += leaving[node]
        trees += [entry[node] for node in range(nodes)]
    return np.array(trees, np.int32)
