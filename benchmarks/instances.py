"""Seeded families of instances, as arrays."""

from itertools import product
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array


class Graph(NamedTuple):
    nodes: int
    u: Array
    v: Array


class Pairs(NamedTuple):
    task: Array
    agent: Array
    cost: Array


class Network(NamedTuple):
    nodes: int
    tail: Array
    head: Array
    lower: Array
    upper: Array
    supply: Array

    def on_arcs(self, arcs: Array) -> "Network":
        return self._replace(tail=self.tail[arcs], head=self.head[arcs], lower=self.lower[arcs], upper=self.upper[arcs])

    def tables(self, **columns: Array) -> tuple[dict[str, Array], dict[str, Array]]:
        arcs = {"tail": self.tail, "head": self.head, "min": self.lower, "max": self.upper, **columns}
        return arcs, {"node": np.arange(self.nodes), "supply": self.supply}


def power_law_graph(nodes: int, edges: int, seed: int, skew: float = 0.7) -> Graph:
    """Both ends of each edge are drawn by a weight that falls as a power of the rank. A skew of 0 is uniform."""
    rng = np.random.default_rng(seed)
    weight = (np.arange(nodes) + 10.0) ** -skew
    name = rng.permutation(nodes)
    u, v = (name[rng.choice(nodes, edges, p=weight / weight.sum())] for _ in range(2))
    return Graph(nodes, u[u != v], v[u != v])


def road_graph(side: int, seed: int) -> Graph:
    """Two thirds of the edges of a triangular grid."""
    at = np.arange(side * side).reshape(side, side)
    u = np.r_[at[:-1].ravel(), at[:, :-1].ravel(), at[:-1, :-1].ravel()]
    v = np.r_[at[1:].ravel(), at[:, 1:].ravel(), at[1:, 1:].ravel()]
    keep = np.random.default_rng(seed).random(len(u)) < 0.67
    return Graph(side * side, u[keep], v[keep])


def mesh_graph(side: int) -> Graph:
    """The edges of a finite-element mesh: a cube of cubes, each cut into six tetrahedra."""
    at = np.arange(side**3).reshape(side, side, side)
    steps = [step for step in product((0, 1), repeat=3) if any(step)]
    u = np.concatenate([at[: side - x, : side - y, : side - z].ravel() for x, y, z in steps])
    v = np.concatenate([at[x:, y:, z:].ravel() for x, y, z in steps])
    return Graph(side**3, u, v)


def topic_pairs(tasks: int, agents: int, choices: int, seed: int) -> Pairs:
    """Tasks crowd into popular topics; each may go to agents near its topic."""
    rng = np.random.default_rng(seed)
    centre = (rng.random(tasks) ** 1.5 * agents).astype(np.int64)
    offset = np.cumsum(rng.integers(1, 4, (tasks, choices)), axis=1)
    agent = rng.permutation(agents)[(centre[:, None] + offset).ravel() % agents]
    return Pairs(np.repeat(np.arange(tasks), choices), agent, rng.integers(0, 1000, tasks * choices))


def street_network(side: int, terminals: int, seed: int, scale: int = 1000) -> Network:
    """A two-way grid with random capacities, sources and sinks."""
    rng = np.random.default_rng(seed)
    at = np.arange(side * side).reshape(side, side)
    u, v = np.r_[at[:-1].ravel(), at[:, :-1].ravel()], np.r_[at[1:].ravel(), at[:, 1:].ravel()]
    return _with_terminals(side * side, np.r_[u, v], np.r_[v, u], terminals, rng, scale)


def sparse_network(nodes: int, degree: int, terminals: int, seed: int, scale: int = 1000) -> Network:
    """A random cycle through all nodes, random further arcs, and random capacities, sources and sinks."""
    rng = np.random.default_rng(seed)
    ring, more = rng.permutation(nodes), rng.integers(0, nodes, nodes * (degree - 1))
    tail, head = np.r_[ring, more], np.r_[np.roll(ring, 1), (more + rng.integers(1, nodes, len(more))) % nodes]
    return _with_terminals(nodes, tail, head, terminals, rng, scale)


def hub_network(leaves: int, seed: int, scale: int = 10**6) -> Network:
    """Each leaf shares a random supply between two hubs, one of which takes a third of the total."""
    leaf, supply = np.arange(2, leaves + 2), np.random.default_rng(seed).integers(1, scale, leaves)
    tail, head, third = np.r_[leaf, leaf], np.repeat([0, 1], leaves), supply.sum() // 3
    return Network(leaves + 2, tail, head, 0 * tail, 0 * tail + scale, np.r_[-third, third - supply.sum(), supply])


def parallel_paths(paths: int, seed: int, scale: int = 10**6) -> Network:
    """Paths of two arcs with random capacities, which are to carry nine tenths of what they can."""
    middle, upper = np.arange(2, paths + 2), np.random.default_rng(seed).integers(1, scale, (2, paths))
    tail, head, amount = np.r_[0 * middle, middle], np.r_[middle, 0 * middle + 1], upper.min(axis=0).sum() * 9 // 10
    return Network(paths + 2, tail, head, 0 * tail, upper.ravel(), np.r_[amount, -amount, 0 * middle])


def _with_terminals(
    nodes: int, tail: Array, head: Array, terminals: int, rng: np.random.Generator, scale: int
) -> Network:
    supply, amount = np.zeros(nodes, np.int64), rng.integers(1, scale, terminals)
    supply[rng.choice(nodes, 2 * terminals, replace=False)] = np.r_[amount, -amount]
    return Network(nodes, tail, head, 0 * tail, rng.integers(2 * scale, 6 * scale, len(tail)), supply)
