"""`orient` and `assign` beside one convex-cost flow in OR-Tools, from arrays to the profile."""

from functools import partial

import numpy as np

import decmin
from benchmarks import baselines, files, instances
from benchmarks.instances import Graph, Pairs
from benchmarks.timing import Race, race, standings, timed


def _orientation(name: str, graph: Graph) -> Race:
    theirs, profile = timed(lambda: baselines.profile(baselines.orient(graph)))
    lonely = graph.nodes - len(np.union1d(graph.u, graph.v))  # decmin is not told of nodes with no edge
    profile = [(load, count - lonely * (load == 0)) for load, count in profile if (load, count) != (0, lonely)]
    return race(
        f"{name}, {len(graph.u):,} edges", theirs, (profile, None), partial(decmin.orient, {"u": graph.u, "v": graph.v})
    )


def _assignment(name: str, pairs: Pairs, need: int, with_costs: bool) -> Race:
    table = pairs._asdict() if with_costs else {"task": pairs.task, "agent": pairs.agent}
    largest = int(decmin.assign(table, need=need, goals=["load"]).profile[0][0])
    theirs, found = timed(lambda: baselines.assign(pairs.task, pairs.agent, need, table.get("cost"), largest))
    assert found is not None
    expected = baselines.profile(found[0][np.unique(pairs.agent)]), found[1] if with_costs else None
    return race(name, theirs, expected, partial(decmin.assign, table, need=need))


def run(quick: bool = False) -> str:
    shrink = 10 if quick else 1
    size = 1_000_000 // shrink**3
    graphs = {
        "power-law": instances.power_law_graph(size // 5, size, 1),
        "uniform": instances.power_law_graph(size // 10, size, 1, skew=0),
        "road": instances.road_graph(600 // shrink**2, 1),
    }
    bids = {
        "dense: 10,000 tasks x 100 of 3,000 agents, need 3": (
            instances.topic_pairs(10_000 // shrink**2, 3000 // shrink, 100, 1),
            3,
        ),
        "sparse: 50,000 tasks x 5 of 5,000 agents": (
            instances.topic_pairs(50_000 // shrink**2, 5000 // shrink**2, 5, 1),
            1,
        ),
    }
    real_graphs, real_bids = ([], []) if quick else (list(files.graphs()), list(files.bids()))
    fair = standings(
        "fairest",
        [
            *(_orientation(*case) for case in graphs.items()),
            *(_assignment(name, *case, False) for name, case in bids.items()),
        ],
        [*(_orientation(*case) for case in real_graphs), *(_assignment(*case, 3, False) for case in real_bids)],
    )
    cheapest = standings(
        "cheapest of the fairest",
        [_assignment(name, *case, True) for name, case in bids.items()],
        [_assignment(*case, 3, True) for case in real_bids],
    )
    return f"{fair}\n\n{cheapest}"
