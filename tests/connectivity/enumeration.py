"""Small random problems, and their answers by trying everything. NetworkX decides what is connected."""

import itertools
import json
import pickle
import random
from fractions import Fraction
from functools import cache

import networkx as nx

from decmin.certify.connectivity.document import check


@cache
def _paths(arcs, source, sink):
    graph = nx.DiGraph()
    graph.add_nodes_from([source, sink])
    graph.add_edges_from((u, v, {"capacity": count}) for (u, v), count in arcs)
    return nx.maximum_flow_value(graph, source, sink, flow_func=nx.flow.edmonds_karp)


def joined(arcs, terminals, outward, inward=None, root=None):
    """Whether `(tail, head, count)` rows give the paths between the root and each terminal."""
    merged = {}
    for u, v, count in arcs:
        if count and u != v:
            merged[u, v] = merged.get((u, v), 0) + count
    root, inward = terminals[0] if root is None else root, outward if inward is None else inward
    for node in terminals:  # most candidates fail on a degree, which saves the flows
        needs = (inward, outward) if node == root else (outward, inward)
        degrees = (sum(count for pair, count in merged.items() if pair[end] == node) for end in (1, 0))
        if len(terminals) > 1 and any(degree < need for degree, need in zip(degrees, needs, strict=True)):
            return False
    key = frozenset(merged.items())
    return all(
        _paths(key, root, node) >= outward and _paths(key, node, root) >= inward for node in terminals if node != root
    )


def node_connected(arcs, count, paths):
    graph = nx.DiGraph([arc[:2] for arc in arcs])
    graph.add_nodes_from(range(count))
    rests = itertools.combinations(range(count), count - paths + 1)
    return all(nx.is_strongly_connected(graph.subgraph(rest)) for rest in rests)


def random_nodes(rng, count, most):
    """A nodes table with some of the optional columns."""
    nodes = {"node": list(range(count))}
    if rng.random() < 0.3:
        nodes["base"] = [rng.randint(-1, 2) for _ in range(count)]
    if rng.random() < 0.35:
        nodes["min"] = [rng.choice([None, None, rng.randint(0, most - 1)]) for _ in range(count)]
        nodes["max"] = [rng.choice([None, (low or 0) + rng.randint(0, most)]) for low in nodes["min"]]
    if rng.random() < 0.3:
        nodes["size"] = [rng.randint(1, 4) for _ in range(count)]
    if rng.random() < 0.2:
        nodes["cost"] = [rng.randint(-3, 3) for _ in range(count)]
    return nodes


def random_graph(seed, paths, plain=False):
    rng = random.Random(seed)
    count = rng.randint(2, 5)
    rows = min(8, count + paths + rng.randint(-1, 2))
    order = rng.sample(range(count), count)
    ends = list(zip(order, order[1:] + order[:1], strict=True))[: rng.choice([count, count, count - 1])]
    ends += [(rng.randrange(count), rng.randrange(count)) for _ in range(rows - len(ends))]
    u, v = map(list, zip(*(rng.sample(pair, 2) for pair in ends), strict=True))
    edges = {"u": u, "v": v, "count": [rng.choice([1, paths, paths, 2 if rows < 7 else 1]) for _ in u]}
    if not plain and rng.random() < 0.35:
        edges["directed"] = [rng.random() < 0.3 for _ in u]
    if not plain and rng.random() < 0.35:
        edges["cost_u"], edges["cost_v"] = ([rng.randint(-4, 4) for _ in u] for _ in range(2))
    return rng, edges, random_nodes(rng, count, 2 * paths + 1)


def column(table, name, default):
    return table.get(name, [default] * len(next(iter(table.values()))))


def within_bounds(nodes, loads):
    bounds = zip(column(nodes, "min", None), loads, column(nodes, "max", None), strict=True)
    return all((low is None or low <= load) and (high is None or load <= high) for low, load, high in bounds)


def unevenness(nodes, loads, objective):
    sign = 1 if objective == "dec-min" else -1
    return sorted((sign * Fraction(*pair) for pair in zip(loads, column(nodes, "size", 1), strict=True)), reverse=True)


def arcs_of(edges, values):
    rows = list(zip(edges["u"], edges["v"], edges["count"], values, strict=True))
    return [(u, v, x) for u, v, _, x in rows] + [(v, u, count - x) for u, v, count, x in rows]


def orientations(edges):
    rows = zip(edges["u"], edges["v"], edges["count"], column(edges, "directed", False), strict=True)
    return itertools.product(*([n] if directed or u == v else range(n + 1) for u, v, n, directed in rows))


def judged(edges, nodes, values, fair="in", goals=("load", "cost"), objective="dec-min"):
    """An orientation's loads, and its worth by each goal."""
    arcs, loads, marked = arcs_of(edges, values), list(column(nodes, "base", 0)), [0] * len(nodes["node"])
    cost = 0
    columns = 2 * column(edges, "directed", False), 2 * column(edges, "mark", False)
    prices = column(edges, "cost_v", 0) + column(edges, "cost_u", 0)
    for (tail, head, count), directed, mark, price in zip(arcs, *columns, prices, strict=True):
        carrier = tail if fair == "out" else head
        loads[carrier] += count * (fair != "new" or not directed)
        marked[carrier] += count * mark
        cost += count * (price + column(nodes, "cost", 0)[carrier])
    worth = {"load": unevenness(nodes, loads, objective), "mark": unevenness(nodes, marked, objective), "cost": cost}
    return loads, [worth[goal] for goal in goals]


def assert_proved(outcome):
    """The proof holds, also after pickling and as JSON."""
    assert pickle.loads(pickle.dumps(outcome)).verify()
    assert check(json.loads(json.dumps(outcome.certificate)))


def assert_levels(result, nodes, fairest):
    """Each node's level is its highest load over the fairest answers."""
    highest = [max(loads) for loads in zip(*fairest, strict=True)]
    expected = {v: Fraction(*pair) for v, pair in enumerate(zip(highest, column(nodes, "size", 1), strict=True))}
    assert {node: level.value for level in result.levels for node in level.members} == expected
