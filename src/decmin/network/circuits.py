"""Circuits that improve a flow: once, or without end."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Array, dot
from decmin.model.goals import Circuit, Cost, Fair
from decmin.model.network import Network
from decmin.network import kernel


def endless_circuit(network: Network, goal: Fair | Cost) -> Circuit | None:
    """A circuit that meets no bound and improves the goal, if there is one.

    For fairness it lowers a fair arc and raises none (Frank and Murota, "Fair integral network flows", Theorem 7.2).
    """
    if not (network.arcs.lower.any_absent() or network.arcs.upper.any_absent()):
        return None
    closed = network.closed
    up, down = closed.arcs.upper.absent.copy(), closed.arcs.lower.absent.copy()
    if isinstance(goal, Fair):
        cost = np.zeros(len(up), np.int64)
        cost[goal.arcs] = goal.direction
        (up if goal.direction > 0 else down)[goal.arcs] = False
    elif goal.free is None:
        cost = np.concatenate([goal.arcs, goal.loads])
    else:
        return None
    if not ((up & (cost < 0)) | (down & (cost > 0))).any():
        return None
    arcs = np.flatnonzero(up | down)
    graph = kernel.Residual(
        closed.tail[arcs], closed.head[arcs], up[arcs].astype(np.int64), down[arcs].astype(np.int64)
    )
    change = np.zeros(len(up), np.int64)
    change[arcs] = kernel.cheapest(closed.nodes, graph, cost[arcs])[0] - graph.down
    return next((found for found in circuits(closed, change) if dot(cost[found.arcs], found.signs) < 0), None)


def circuits(closed: Network, change: Array) -> Iterator[Circuit]:
    """Splits a circulation into circuits, each of which moves its arcs the way that the circulation does."""
    left: dict[int, int] = {}
    exits: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    moved = np.flatnonzero(change)
    for arc, amount, tail, head in zip(
        *(a.tolist() for a in (moved, change[moved], closed.tail[moved], closed.head[moved])), strict=True
    ):
        left[arc] = abs(amount)
        exits[tail if amount > 0 else head].append((arc, 1 if amount > 0 else -1, head if amount > 0 else tail))
    for start in list(exits):
        path: list[tuple[int, int, int]] = []
        depth, node = {start: 0}, start
        while True:
            while exits[node] and not left[exits[node][-1][0]]:
                exits[node].pop()
            if not exits[node]:
                break
            path.append(exits[node][-1])
            node = path[-1][2]
            if node not in depth:
                depth[node] = len(path)
                continue
            checkpoint()
            arcs, signs, heads = zip(*path[depth[node] :], strict=True)
            del path[depth[node] :]
            amount = min(left[arc] for arc in arcs)
            for arc in arcs:
                left[arc] -= amount
            for head in heads[:-1]:
                del depth[head]
            yield Circuit(np.array(arcs), np.array(signs))
