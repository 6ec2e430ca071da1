"""All densities of a graph, beside our own whole orientation of it and a search for the densest subgraph alone."""

from fractions import Fraction

import decmin
from benchmarks import baselines, instances
from benchmarks.instances import Graph
from benchmarks.loads import graphs
from benchmarks.timing import markdown, seconds, timed, times


def measure(name: str, graph: Graph) -> list[str]:
    edges = {"u": graph.u, "v": graph.v}
    whole, _ = timed(lambda: decmin.orient(edges).profile)
    ours, profile = timed(lambda: decmin.orient(edges, fractional=True).profile)
    theirs, densest = timed(lambda: baselines.densest_subgraph(graph))
    assert profile[0][0] == Fraction(*densest)
    return [
        f"{name}, {len(graph.u):,} edges",
        f"{len(profile):,}",
        seconds(ours),
        times(ours / whole),
        times(theirs / ours),
    ]


def run(quick: bool = False) -> str:
    cases = [*graphs(quick), ("tetrahedral mesh", instances.mesh_graph(4 if quick else 35))]
    header = ["all densities", "levels", "decmin", "time / whole orientation", "ratio to the densest alone"]
    return markdown(header, [measure(*case) for case in cases])
