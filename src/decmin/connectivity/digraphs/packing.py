"""Disjoint arborescences with given roots, by Lovász's proof of Edmonds' theorem.

An extra node has an arc to the root of each tree. One tree at a time grows from it, by any arc without which the other
trees still have their paths. An arc that fails this test fails it for the rest of that tree.
"""

import numpy as np

from decmin._cuts import Cuts
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, compact
from decmin.model.orient import OrientProblem


def pack(digraph: OrientProblem, roots: Array) -> Array:
    """For each tree and node, the row of the arc that enters it, or -1. `roots` counts each node's trees."""
    nodes, rows = len(digraph.nodes), digraph.rows
    tail = np.concatenate([digraph.u, np.full(nodes, nodes, np.int32)])
    head = np.concatenate([digraph.v, np.arange(nodes, dtype=np.int32)])
    count = compact(np.concatenate([digraph.count, roots]))
    graph = Cuts(nodes + 1, tail, head, count, np.zeros_like(count), nodes, 0, 0, checkpoint)
    left, heads, leaving = count.tolist(), head.tolist(), [list[int]() for _ in range(nodes)]
    for row, node in enumerate(digraph.u.tolist()):
        leaving[node].append(row)

    order = np.repeat(np.arange(nodes), compact(roots)).tolist()
    trees = []
    for index, root in enumerate(order):
        others, entry, offers = len(order) - index - 1, dict[int, int](), [rows + root]
        for row in offers:  # which grows
            if (node := heads[row]) in entry or not left[row]:
                continue
            checkpoint(index / len(order))
            graph.add(row, -1)
            if graph.push(nodes, node, others, False)[0] < others:
                graph.add(row, 1)
            else:
                entry[node], left[row] = row if row < rows else -1, left[row] - 1
                offers += leaving[node]
        trees += [entry[node] for node in range(nodes)]
    return np.array(trees, np.int32)
