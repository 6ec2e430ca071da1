"""Cheapest fair assignments and plain minimum-cost flows, beside LEMON's network simplex."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import decmin
from benchmarks import baselines, files, instances
from benchmarks.instances import Network
from benchmarks.loads import assignments, race_assignment
from benchmarks.timing import Race, race, standings, timed
from decmin.core.exact import Array


def networks(quick: bool) -> Iterator[tuple[str, Network, Array]]:
    """Each with its costs."""
    generated = {
        "sparse random": instances.sparse_network(64, 8, 4, 1) if quick else instances.sparse_network(32768, 8, 180, 1),
        "street grid": instances.street_network(8, 3, 1) if quick else instances.street_network(100, 20, 1),
    }
    for name, network in generated.items():
        yield name, network, np.random.default_rng(1).integers(1, 10**4, len(network.tail))
    if not quick:
        yield from files.networks()


def race_flow(name: str, network: Network, cost: Array) -> Race:
    """LEMON needs its arcs in order, and is not charged for that."""
    order = np.lexsort((network.head, network.tail))
    theirs, flow = timed(partial(baselines.sorted_by_lemon, network.on_arcs(order), cost[order]))
    solve = partial(decmin.flow, *network.tables(cost=cost), goals=["cost"])
    return race(f"{name}, {len(cost):,} arcs", theirs, {"cost": int(cost[order] @ flow)}, solve)


def run(quick: bool = False) -> str:
    fair = [race_assignment(*case, with_costs=True, solver=baselines.by_lemon) for case in assignments(quick)]
    plain = [race_flow(*case) for case in networks(quick)]
    return f"{standings('cheapest of the fairest', 'LEMON', fair)}\n\n{standings('minimum-cost flow', 'LEMON', plain)}"
