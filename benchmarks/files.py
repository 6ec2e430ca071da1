"""Public files as arrays. They are not part of the project; a benchmark leaves out those that it cannot find."""

from collections.abc import Iterator

import numpy as np

import decmin
from benchmarks.instances import Graph, Network, Pairs
from benchmarks.timing import DATA
from decmin.core.exact import Array
from decmin.tables.labels import encode


def _present(*names: str) -> list[str]:
    return [name for name in names if (DATA / name).exists()]


def graphs() -> Iterator[tuple[str, Graph]]:
    for name in _present("soc-Slashdot0902.txt.gz", "musae_git_edges.csv", "astro-ph.graph"):
        edges = decmin.read_graph(DATA / name)
        labels, (u, v) = encode((edges, "u"), (edges, "v"))
        yield name, Graph(len(labels), u.astype(np.int64), v.astype(np.int64))


def bids() -> Iterator[tuple[str, Pairs]]:
    for name in _present("00037-00000003.cat"):
        pairs = decmin.read_pairs(DATA / name)
        task, agent = (encode((pairs, column)).codes[0].astype(np.int64) for column in ("task", "agent"))
        allowed = np.asarray(pairs["max"]) > 0 if "max" in pairs else slice(None)
        yield name, Pairs(task[allowed], agent[allowed], np.asarray(pairs["cost"], np.int64)[allowed])


def networks() -> Iterator[tuple[str, Network, Array]]:
    """Each with its costs."""
    for name in _present("netgen_8_13a.min", "road_flow_01_DC_a.min"):
        arcs = decmin.read_network(DATA / name)
        nodes = arcs.extras["nodes"]
        labels, (tail, head, listed) = encode((arcs, "tail"), (arcs, "head"), (nodes, "node"))
        supply = np.zeros(len(labels), np.int64)
        supply[listed] = nodes["supply"]
        lower, upper, cost = (np.asarray(arcs[column], np.int64) for column in ("min", "max", "cost"))
        yield name, Network(len(labels), tail.astype(np.int64), head.astype(np.int64), lower, upper, supply), cost
