"""`orient` and `assign` beside one convex-cost flow in OR-Tools, from arrays to the profile."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import decmin
from benchmarks import baselines, files, instances
from benchmarks.instances import Graph, Pairs
from benchmarks.timing import Race, race, standings, timed


def graphs(quick: bool) -> Iterator[tuple[str, Graph]]:
    edges = 1000 if quick else 1_000_000
    yield "power-law", instances.power_law_graph(edges // 5, edges, 1)
    yield "uniform", instances.power_law_graph(edges // 10, edges, 1, skew=0)
    yield "road", instances.road_graph(6 if quick else 600, 1)
    if not quick:
        yield from files.graphs()


def assignments(quick: bool) -> Iterator[tuple[str, Pairs, int]]:
    """Each with the need of its tasks."""
    if quick:
        yield "dense", instances.topic_pairs(100, 300, 100, 1), 3
        yield "sparse", instances.topic_pairs(500, 50, 5, 1), 1
        return
    yield "dense: 10,000 tasks x 100 of 3,000 agents, need 3", instances.topic_pairs(10_000, 3000, 100, 1), 3
    yield "sparse: 50,000 tasks x 5 of 5,000 agents", instances.topic_pairs(50_000, 5000, 5, 1), 1
    for name, pairs in files.bids():
        yield name, pairs, 3


def race_orientation(name: str, graph: Graph) -> Race:
    theirs, loads = timed(lambda: baselines.orient(graph))
    profile = baselines.profile(loads[np.union1d(graph.u, graph.v)])  # decmin is not told of nodes with no edge
    solve = partial(decmin.orient, {"u": graph.u, "v": graph.v})
    return race(f"{name}, {len(graph.u):,} edges", theirs, {"profile": profile}, solve)


def race_assignment(
    name: str, pairs: Pairs, need: int, with_costs: bool = False, solver: baselines.Solver = baselines.cheapest
) -> Race:
    table = pairs._asdict() if with_costs else {"task": pairs.task, "agent": pairs.agent}
    largest = int(decmin.assign(table, need=need, goals=["load"]).profile[0][0])
    theirs, found = timed(lambda: baselines.assign(pairs.task, pairs.agent, need, table.get("cost"), largest, solver))
    assert found is not None
    loads, cost = found
    expected = {"profile": baselines.profile(loads[np.unique(pairs.agent)]), "cost": cost if with_costs else None}
    return race(name, theirs, expected, partial(decmin.assign, table, need=need))


def run(quick: bool = False) -> str:
    oriented = standings("orientation", "OR-Tools", [race_orientation(*case) for case in graphs(quick)])
    assigned = standings("assignment", "OR-Tools", [race_assignment(*case) for case in assignments(quick)])
    return f"{oriented}\n\n{assigned}"
