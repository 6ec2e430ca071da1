"""`flow` with every arc fair, beside Frank and Murota's algorithm on OR-Tools."""

from functools import partial

import decmin
from benchmarks import baselines, files, instances
from benchmarks.instances import Network
from benchmarks.timing import Race, race, standings, timed


def _race(name: str, network: Network) -> Race:
    theirs, box = timed(lambda: baselines.fair_box(network))
    flow = baselines.cheapest(box, 0 * network.tail)
    assert flow is not None
    solve = partial(decmin.flow, *network.tables())
    return race(f"{name}, {len(flow):,} arcs", theirs, {"profile": baselines.profile(flow)}, solve)


def run(quick: bool = False) -> str:
    grids, sparse = ([(8, 3)], [(40, 3)]) if quick else ([(51, 10), (100, 20)], [(2048, 45), (8192, 90)])
    races = [
        *(_race("street grid", instances.street_network(side, terminals, 1)) for side, terminals in grids),
        *(_race("sparse random", instances.sparse_network(nodes, 8, terminals, 1)) for nodes, terminals in sparse),
    ]
    if not quick:
        races += [_race(name, network) for name, network, _ in files.networks()]
    return standings("fair flow", "OR-Tools", races)
