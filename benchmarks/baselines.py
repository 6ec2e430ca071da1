"""The same problems as models for OR-Tools and LEMON. They share no code with decmin, so the tests use them too."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow

from benchmarks.instances import Graph, Network
from decmin.core.exact import Array

Solver = Callable[[Network, Array], Array | None]


def profile(values: Array) -> list[tuple[int, int]]:
    return sorted(Counter(values.tolist()).items(), reverse=True)


def net_out(nodes: int, tail: Array, head: Array, flow: Array) -> Array:
    out = np.zeros(nodes, np.int64)
    np.add.at(out, tail, flow)
    np.subtract.at(out, head, flow)
    return out


def cheapest(network: Network, cost: Array) -> Array | None:
    """A minimum-cost flow, or None if there is no flow."""
    nodes, tail, head, lower, upper, supply = network
    solver = min_cost_flow.SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(tail, head, upper - lower, cost)
    solver.set_nodes_supplies(np.arange(nodes), supply - net_out(nodes, tail, head, lower))
    return lower + solver.flows(arcs) if solver.solve() == solver.OPTIMAL else None


def sorted_by_lemon(network: Network, cost: Array) -> Array:
    """The same by LEMON's network simplex, for a feasible network whose arcs are sorted and have lower bounds of 0."""
    import pylmcf

    graph = pylmcf.Graph(network.nodes, network.tail, network.head)
    graph.set_node_supply(network.supply)
    graph.set_edge_capacities(network.upper)
    graph.set_edge_costs(cost)
    graph.solve()
    return graph.result()


def by_lemon(network: Network, cost: Array) -> Array:
    """The same for arcs in any order."""
    order = np.argsort(network.tail * network.nodes + network.head, kind="stable")
    flow = np.empty(len(order), np.int64)
    flow[order] = sorted_by_lemon(network.on_arcs(order), cost[order])
    return flow


def _unit_steps(capacity: Array) -> tuple[Array, Array]:
    """For the capacities [2, 1], the owners [0, 0, 1] and the step numbers [0, 1, 0]."""
    owner = np.repeat(np.arange(len(capacity)), capacity)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(capacity) - capacity, capacity)


def _unit_network(nodes: int, tail: Array, head: Array, supply: Array) -> Network:
    return Network(nodes, tail, head, np.zeros(len(tail), np.int64), np.ones(len(tail), np.int64), supply)


def orient(graph: Graph) -> Array:
    """The in-degrees of a dec-min orientation, as one convex-cost flow from a good start."""
    nodes, u, v = graph
    degree = np.bincount(u, minlength=nodes) + np.bincount(v, minlength=nodes)
    swap = degree[u] < degree[v]
    head, tail = np.where(swap, u, v), np.where(swap, v, u)
    start = np.bincount(head, minlength=nodes)
    owner, step = _unit_steps(np.minimum(degree, start.max()))
    network = _unit_network(
        nodes + 1, np.r_[head, owner], np.r_[tail, np.full(len(owner), nodes)], np.r_[start, -len(u)]
    )
    flow = cheapest(network, np.r_[np.zeros(len(u), np.int64), step])
    assert flow is not None
    return np.bincount(owner, weights=flow[len(u) :], minlength=nodes).astype(np.int64)


def assign(
    task: Array,
    agent: Array,
    need: int,
    cost: Array | None = None,
    ceiling: int | None = None,
    solver: Solver = cheapest,
) -> tuple[Array, int] | None:
    """The loads and the cost of the cheapest dec-min assignment, as one convex-cost flow with loads up to `ceiling`."""
    tasks, agents, pairs = task.max() + 1, agent.max() + 1, len(task)
    cost = np.zeros(pairs, np.int64) if cost is None else cost
    capacity = np.bincount(agent, minlength=agents)
    owner, step = _unit_steps(capacity if ceiling is None else np.minimum(capacity, ceiling))
    dominant = int(cost.max() - cost.min()) * int(agents) + 1  # above the cost of any simple path
    supply = np.r_[np.full(tasks, need), np.zeros(agents, np.int64), -need * tasks]
    ends = np.r_[task, tasks + owner], np.r_[tasks + agent, np.full(len(owner), tasks + agents)]
    flow = solver(_unit_network(len(supply), *ends, supply), np.r_[cost, step * dominant])
    if flow is None:
        return None
    return np.bincount(agent, weights=flow[:pairs], minlength=agents).astype(np.int64), int(cost @ flow[:pairs])


def violated_set(network: Network) -> tuple[int, Array]:
    """The shortfall and the node mask of a most violated cut."""
    count, tail, head, lower, upper, supply = network
    rest, nodes = supply - net_out(count, tail, head, lower), np.arange(count)
    solver = max_flow.SimpleMaxFlow()
    solver.add_arcs_with_capacity(
        np.r_[tail, np.full(count, count), nodes],
        np.r_[head, nodes, np.full(count, count + 1)],
        np.r_[upper - lower, rest.clip(0), (-rest).clip(0)],
    )
    status = solver.solve(count, count + 1)
    assert status == solver.OPTIMAL
    inside = np.zeros(count + 2, bool)
    inside[solver.get_source_side_min_cut()] = True
    return int(rest.clip(0).sum()) - solver.optimal_flow(), inside[:count]


def _fewest_at_the_top(network: Network, top: Array) -> Network:
    """The network of the flows with the fewest of the `top` arcs at their upper bound."""
    nodes, tail, head, lower, upper, supply = network
    paid, arcs = np.flatnonzero(top), len(tail)
    tail, head = np.r_[tail, tail[paid]], np.r_[head, head[paid]]
    low, high, cost = np.r_[lower, 0 * paid], np.r_[upper - top, 0 * paid + 1], np.r_[0 * lower, 0 * paid + 1]
    flow = cheapest(Network(nodes, tail, head, low, high, supply), cost)
    assert flow is not None
    up, down = flow < high, flow > low
    start, end, length = np.r_[tail[up], head[down]], np.r_[head[up], tail[down]], np.r_[cost[up], -cost[down]]
    potential = np.zeros(nodes, np.int64)
    while (better := potential[start] + length < potential[end]).any():
        np.minimum.at(potential, end[better], potential[start[better]] + length[better])
    reduced = cost + potential[tail] - potential[head]
    low, high = np.where(reduced < 0, high, low), np.where(reduced > 0, low, high)
    low[paid] += low[arcs:]
    high[paid] += high[arcs:]
    return network._replace(lower=low[:arcs], upper=high[:arcs])


def fair_box(network: Network) -> Network:
    """The network of all dec-min flows of a feasible one: Frank and Murota's algorithm, with every step from cold."""
    unsettled = network.lower < network.upper
    while unsettled.any():
        level = int(network.lower[unsettled].max())
        while True:  # Newton steps up to the lowest feasible ceiling
            capped = network._replace(upper=np.where(unsettled, np.minimum(network.upper, level), network.upper))
            short, inside = violated_set(capped)
            if not short:
                break
            level -= -short // int(
                (inside[network.tail] & ~inside[network.head] & (capped.upper < network.upper)).sum()
            )
        network = _fewest_at_the_top(capped, unsettled & (capped.upper == level) & (network.lower < level))
        unsettled &= (network.lower < network.upper) & (network.upper < level)
    return network


def densest_subgraph(graph: Graph) -> tuple[int, int]:
    """The edges and the nodes of a densest subgraph, by Newton steps on minimum cuts that shrink the graph."""
    nodes, u, v = graph
    while True:
        excess = nodes * np.bincount(u, minlength=nodes) - len(u)
        short, dense = violated_set(Network(nodes, u, v, 0 * u, 0 * u + nodes, excess))
        if not short:
            return len(u), nodes
        name, within = np.cumsum(dense) - 1, dense[u] & dense[v]
        nodes, u, v = int(dense.sum()), name[u[within]], name[v[within]]
