"""Connected orientations, arborescences and new arcs; and strong orientations against path reversal in NetworkX."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any

import networkx as nx
import numpy as np

import decmin
from benchmarks import files
from benchmarks.instances import Graph, power_law_graph, road_graph
from benchmarks.timing import markdown, seconds, timed, times
from decmin.connectivity import arborescences, augment, orient_covering


def skewed(edges: int, rings: int, seed: int = 0) -> dict[str, np.ndarray]:
    """Random rings through all nodes, which make the graph `2 * rings`-edge-connected, and power-law edges."""
    nodes, rng = edges // (2 + rings), np.random.default_rng(seed)
    tours = [rng.permutation(nodes) for _ in range(rings)]
    extra = power_law_graph(nodes, edges, seed, skew=1.0)
    u, v = np.concatenate([*tours, extra.u]), np.concatenate([*(np.roll(tour, 1) for tour in tours), extra.v])
    return {"u": u[:edges], "v": v[:edges]}


def core(whole: Graph) -> dict[str, np.ndarray]:
    """The largest bridgeless part, with parallel edges merged."""
    graph = nx.Graph(zip(whole.u.tolist(), whole.v.tolist(), strict=True))
    graph.remove_edges_from(list(nx.bridges(graph)))
    part = graph.subgraph(max(nx.connected_components(graph), key=len))
    return dict(zip("uv", np.array(part.edges).T, strict=True))


def roads(edges: int) -> dict[str, np.ndarray]:
    """The core of a thinned triangular grid."""
    return core(road_graph(round((edges / 1.96) ** 0.5) + 1, seed=0))


def hubs(edges: int, skew: float) -> dict[str, np.ndarray]:
    """The core of a power-law graph. With no ring to hold it together, its fairest orientation is far from strong."""
    return core(power_law_graph(edges // 3, edges * 11 // 10, 0, skew))


def uniform(edges: int) -> dict[str, np.ndarray]:
    """A random ring, and three times as many random edges."""
    nodes, rng = edges // 4, np.random.default_rng(0)
    tour, extra = rng.permutation(nodes), rng.integers(0, nodes, (2, edges - nodes))
    return {"u": np.concatenate([tour, extra[0]]), "v": np.concatenate([np.roll(tour, 1), extra[1]])}


def mesh(edges: int) -> dict[str, np.ndarray]:
    """A square grid."""
    side = round((edges / 2) ** 0.5) + 1
    node = np.arange(side * side).reshape(side, side)
    return {"u": np.append(node[1:], node[:, 1:]), "v": np.append(node[:-1], node[:, :-1])}


def ring(nodes: int) -> dict[str, np.ndarray]:
    return {"u": np.arange(nodes), "v": np.roll(np.arange(nodes), -1)}


def mixed(edges: int) -> dict[str, np.ndarray]:
    return skewed(edges, 1) | {"directed": np.random.default_rng(1).random(edges) < 0.3}


def priced(table: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    return table | {"cost_v": np.random.default_rng(2).integers(-50, 50, len(table["u"]))}


def by_networkx(table: dict[str, np.ndarray]) -> list[tuple[int, int]]:
    """Orient by depth-first search. Then reverse a path while two arc-disjoint ones lead to a node 2 higher."""
    plain = nx.MultiGraph(zip(table["u"].tolist(), table["v"].tolist(), strict=True))
    tree = set(nx.dfs_edges(plain))
    place = {node: index for index, node in enumerate(nx.dfs_preorder_nodes(plain))}
    graph = nx.MultiDiGraph()
    for ends in plain.edges():
        early, late = sorted(ends, key=place.get)
        graph.add_edge(*((early, late) if (early, late) in tree else (late, early)))
        tree.discard((early, late))

    def reverse(path: list[int]) -> None:
        for tail, head in nx.utils.pairwise(path):
            graph.remove_edge(tail, head)
            graph.add_edge(head, tail)

    def relieve(high: int) -> bool:
        for _, low in list(nx.bfs_edges(graph, high, reverse=True)):
            if graph.in_degree(low) + 2 <= graph.in_degree(high):
                reverse(path := nx.shortest_path(graph, low, high))
                if nx.has_path(graph, low, high):
                    return True
                reverse(path[::-1])
        return False

    improved = True
    while improved:
        improved = False
        for node in sorted(graph, key=graph.in_degree, reverse=True):
            while relieve(node):
                improved = True
    return sorted(Counter(degree for _, degree in graph.in_degree).items(), reverse=True)


def beside_plain(edges: int, with_files: bool) -> str:
    """Strong orientations against plain ones of the same graphs, both on one thread."""
    graphs = {"power law": skewed(edges, 1), "uniform": uniform(edges), "roads": roads(edges), "mesh": mesh(edges)}
    graphs |= {f"core of a power law, skew {skew}": hubs(edges, skew) for skew in (0.7, 1.1)}
    if with_files:
        graphs |= {f"core of {name}": core(graph) for name, graph in files.graphs() if len(graph.u) < 2 * edges}
    rows = []
    for name, table in graphs.items():
        plain, _ = timed(partial(decmin.orient, table, threads=1))
        strong, result = timed(partial(decmin.orient, table, connectivity=1, threads=1), runs=3)
        verify, _ = timed(result.verify, runs=3)
        sizes = [f"{len(result.loads):,}", f"{len(table['u']):,}"]
        rows.append([name, *sizes, seconds(plain), seconds(strong), times(strong / plain), times(verify / strong)])
    return markdown(["strong orientation", "nodes", "edges", "plain", "strong", "ratio", "`verify()` / solve"], rows)


def run(quick: bool = False) -> str:
    def scaled(edges: int) -> int:
        return 40 if quick else edges

    strong, double = (partial(decmin.orient, connectivity=paths) for paths in (1, 2))
    cases: list[tuple[str, Callable[..., Any], dict[str, np.ndarray]]] = [
        ("strong, power law, raced", strong, skewed(scaled(1000), 1)),
        ("2-edge-connected", double, skewed(scaled(10_000), 2)),
        ("strong, mixed", strong, mixed(scaled(500))),
        ("strong, mixed, cheapest", strong, priced(mixed(scaled(500)))),
        ("strong, cheapest", strong, priced(skewed(scaled(1000), 1))),
        ("3 arborescences", partial(arborescences, trees=3), skewed(scaled(10_000), 3)),
        ("new arcs, 3-edge-connected", partial(augment, connectivity=3), skewed(scaled(3000), 1)),
        ("new arcs, 3-node-connected", partial(augment, connectivity=3, disjoint="nodes"), skewed(scaled(150), 1)),
        ("new arcs, 7-node-connected", partial(augment, connectivity=7, disjoint="nodes"), ring(8)),
        ("covering a demand of 1", partial(orient_covering, demand=lambda nodes: 1), skewed(21 if quick else 135, 1)),
    ]
    lines = ["| problem | nodes | edges | decmin (s) | verify (s) | NetworkX (s) | ratio |", "|---" * 7 + "|"]
    strong(skewed(40, 1))  # imports are not timed
    for name, solve, table in cases:
        start = perf_counter()
        result = solve(table)
        solved = perf_counter()
        assert result.verify()
        verified, rival = perf_counter(), "- | -"
        if name.endswith("raced"):
            assert by_networkx(table) == result.profile
            theirs = perf_counter() - verified
            rival = f"{theirs:.2f} | {theirs / max(solved - start, 1e-9):,.0f}x"
        sizes = f"{name.removesuffix(', raced')} | {len(result.loads):,} | {len(table['u']):,}"
        lines.append(f"| {sizes} | {solved - start:.3f} | {verified - solved:.3f} | {rival} |")
    return beside_plain(scaled(100_000), with_files=not quick) + "\n\n" + "\n".join(lines)
