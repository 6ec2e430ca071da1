"""Circuits that improve a flow: once, or without end."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Array, dot
from decmin.model.goals import Circuit, Goal
from decmin.model.network import Network
from decmin.network import kernel


def endless_circuit(network: Network, goal: Goal) -> Circuit | None:
    """A circuit that meets no bound and improves the goal, if there is one."""
    if not (network.arcs.lower.any_absent() or network.arcs.upper.any_absent()):
        return None
    closed = network.closed
    if (ray := goal.ray(len(closed.tail))) is None:
        return None
    cost = ray.cost
    up, down = closed.arcs.upper.absent & ray.may_rise, closed.arcs.lower.absent & ray.may_fall
    if not ((up & (cost < 0)) | (down & (cost > 0))).any():
        return None
    arcs = np.flatnonzero(up | down)
    graph = kernel.Residual(
        closed.tail[arcs], closed.head[arcs], up[arcs].astype(np.int64), down[arcs].astype(np.int64)
    )
    change = np.zeros(len(up), np.int64)
    change[arcs] = kernel.cheapest(closed.nodes, graph, cost[arcs])[0] - graph.down
    return next((found for found in circuits(closed, change) if dot(cost[found.arcs], found.signs) < 0), None)


class _Step(NamedTuple):
    arc: int
    sign: int
    end: int  # the node that it leads to


def circuits(closed: Network, change: Array) -> Iterator[Circuit]:
    """Splits a circulation into circuits, each of which moves its arcs the way that the circulation does."""
    moved = np.flatnonzero(change)
    left = dict(zip(moved.tolist(), np.abs(change[moved]).tolist(), strict=True))
    exits: defaultdict[int, list[_Step]] = defaultdict(list)
    for arc, tail, head in zip(left, closed.tail[moved].tolist(), closed.head[moved].tolist(), strict=True):
        if change[arc] > 0:
            exits[tail].append(_Step(arc, 1, head))
        else:
            exits[head].append(_Step(arc, -1, tail))

    def next_step(node: int) -> _Step | None:
        steps = exits[node]
        while steps and not left[steps[-1].arc]:
            steps.pop()
        return steps[-1] if steps else None

    for node in list(exits):
        path: list[_Step] = []
        depth = {node: 0}  # for each node on the path, the steps that lead to it
        while step := next_step(path[-1].end if path else node):
            path.append(step)
            if step.end not in depth:
                depth[step.end] = len(path)
                continue
            checkpoint()
            loop = path[depth[step.end] :]
            del path[depth[step.end] :]
            amount = min(left[taken.arc] for taken in loop)
            for taken in loop:
                left[taken.arc] -= amount
            for taken in loop[:-1]:
                del depth[taken.end]
            yield Circuit(np.array([taken.arc for taken in loop]), np.array([taken.sign for taken in loop]))
