"""Thousands of edges, where the kernel's searches, threads and fallbacks all come into play."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import decmin
from benchmarks import baselines, instances
from benchmarks.instances import Graph, Network
from decmin.certify.networks.document import verified

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")


def graphs(seed):
    yield instances.power_law_graph(800, 6000, seed)
    yield instances.power_law_graph(2000, 4000, seed, skew=0)
    yield instances.road_graph(50, seed)
    cliques = [(u, v) for size in range(2, 25) for u in range(size**2, size**2 + size) for v in range(size**2 - 2, u)]
    yield Graph(625, *np.random.default_rng(seed).permutation(cliques).T)


@pytest.mark.parametrize("seed", range(3))
def test_orientations(seed):
    for graph in graphs(seed):
        result = decmin.orient({"u": graph.u, "v": graph.v}, {"node": np.arange(graph.nodes)})
        assert result.profile == baselines.profile(baselines.orient(graph))
        assert result.verify()


def test_the_top_fractional_level_is_the_densest_subgraph():
    for graph in graphs(0):
        result = decmin.orient({"u": graph.u, "v": graph.v}, fractional=True)
        edges, nodes = baselines.densest_subgraph(graph)
        assert result.levels[0].value == Fraction(edges, nodes)
        inside = np.isin(graph.u, result.levels[0].members) & np.isin(graph.v, result.levels[0].members)
        assert Fraction(int(inside.sum()), len(result.levels[0].members)) == Fraction(edges, nodes)
        assert result.verify()


@pytest.mark.parametrize(
    ("tasks", "agents", "choices", "need"), [(300, 150, 50, 3), (2000, 200, 5, 1), (900, 400, 4, 2)]
)
@pytest.mark.parametrize("seed", range(2))
def test_assignments(tasks, agents, choices, need, seed):
    pairs = instances.topic_pairs(tasks, agents, choices, seed)
    result = decmin.assign(pairs._asdict(), agents={"agent": np.arange(pairs.agent.max() + 1)}, need=need)
    loads, cost = baselines.assign(pairs.task, pairs.agent, need, pairs.cost)
    assert (result.profile, result.cost) == (baselines.profile(loads), cost)
    assert result.verify()


@pytest.mark.parametrize("seed", range(4))
def test_fractional_assignments_have_the_least_load_above_each_of_their_levels(seed):
    task, agent, _ = instances.topic_pairs(60, 40, 3, seed)
    size = np.random.default_rng(seed).integers(1, 4, 40)
    pairs, agents = {"task": task, "agent": agent}, {"agent": np.arange(40), "size": size}
    result = decmin.assign(pairs, agents=agents, need=2, fractional=True)
    loads = np.array([result.loads[one] for one in range(40)])
    covered = {"A_eq": np.c_[np.eye(60)[:, task], np.zeros((60, 40))], "b_eq": np.full(60, 2)}
    above, bounds = np.c_[np.eye(40)[:, agent], -np.eye(40)], [(0, 1)] * 180 + [(0, None)] * 40
    assert len(result.profile) > 3
    for level, _ in result.profile:
        least = linprog(np.r_[np.zeros(180), np.ones(40)], above, float(level) * size, **covered, bounds=bounds).fun
        assert float(np.maximum(loads - level * size, 0).sum()) == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize("seed", range(24))
def test_dense_assignments_agree_with_the_same_pairs_among_many_idle_tasks(seed):
    """Tasks with no pairs make the matrix too sparse for bit sets, so the two go through different solvers."""
    rng = np.random.default_rng(seed)
    task, agent, _ = instances.topic_pairs(150, 200, 40, seed)
    pairs = {"task": task, "agent": agent, "min": rng.random(6000) < 0.002, "max": 1 * (rng.random(6000) < 0.9)}
    pairs["min"] = pairs["min"] * pairs["max"]
    agents = {"agent": np.arange(200), "max": rng.integers(2, 5 + seed % 3 * 4, 200), "base": rng.integers(0, 2, 200)}
    agents |= {"size": rng.integers(1, 2 + seed % 2 * 3, 200)}
    options = {"objective": ("dec-min", "inc-max")[seed // 2 % 2], "partial": seed % 4 == 3}

    def outcome(tasks):
        try:
            need = {"task": np.arange(tasks), "need": 3 * (np.arange(tasks) < 150)}
            result = decmin.assign(pairs, need, agents, **options)
        except decmin.InfeasibleError as error:
            return error.verify()
        return result.verify(), result.profile, result.levels, result.amount

    assert outcome(150) == outcome(1000)


@pytest.mark.parametrize("seed", range(2))
def test_fair_and_cheapest_flows(seed):
    for network in (instances.street_network(16, 5, seed, 200), instances.sparse_network(250, 5, 12, seed, 200)):
        cost = np.random.default_rng(seed).integers(-20, 100, len(network.tail))
        result = decmin.flow(*network.tables(cost=cost))
        flow = baselines.cheapest(baselines.fair_box(network), cost)
        assert (result.profile, result.cost) == (baselines.profile(flow), cost @ flow)
        assert result.verify()
        assert decmin.flow(*network.tables(cost=cost), goals=["cost"]).cost == cost @ baselines.cheapest(network, cost)


@pytest.mark.parametrize("make", [instances.hub_network, instances.parallel_paths])
def test_fair_flows_through_hubs(make):
    network = make(400, 0, 150)
    result = decmin.flow(*network.tables())
    assert result.profile == baselines.profile(baselines.cheapest(baselines.fair_box(network), network.lower))
    large = make(3000, 1)
    assert decmin.flow(*large.tables()).verify()
    assert decmin.flow(*large.tables(size=1 + np.arange(6000) % 97)).verify()


@pytest.mark.parametrize("scale", [1, 10**6, 10**12, 10**25])
def test_rounds_do_not_grow_with_the_numbers(scale):
    network = instances.sparse_network(40, 4, 5, 0)
    supply = [amount * scale for amount in network.supply.tolist()]
    result = decmin.flow({"tail": network.tail, "head": network.head}, {"node": range(40), "supply": supply})
    assert result.verify()
    assert len(result.certificate["solution"]["proofs"][0]["counts"]) <= len(network.tail)


def _potentials(result):
    """How many entries the potentials of all rounds have. The work of the rounds is in proportion."""
    return len(verified(result.certificate).solution.proofs[-1].nodes)


def test_certificates_stay_in_proportion_to_the_network():
    for network in (instances.street_network(30, 6, 0), instances.sparse_network(1000, 6, 20, 0)):
        assert _potentials(decmin.flow(*network.tables())) <= 4 * len(network.tail)


def test_two_long_chains_that_slope_opposite_ways_are_cut_locally():
    rungs = np.arange(3000)
    ends = np.r_[2 * rungs, 2 * rungs + 1, 2 * rungs], np.r_[2 * rungs + 2, 2 * rungs + 3, 2 * rungs + 1]
    arcs = {"tail": ends[0], "head": ends[1], "max": np.r_[np.full(6000, 10**6), 0 * rungs + 1]}
    result = decmin.flow(arcs, source=0, sink=6001)
    assert result.profile == baselines.profile(np.r_[rungs, rungs + 1, 0 * rungs + 1])
    assert _potentials(result) <= 10 * 9000


@pytest.mark.parametrize(
    ("supply", "room", "profile"),
    [(2, 150, [(2, 50), (1, 300), (0, 50)]), (60, 2050, [(50, 150), (49, 50), (11, 50), (10, 150)])],
)
def test_many_units_share_one_long_corridor(supply, room, profile):
    """Each source has a fair arc to the sink and one to the corridor. One path at a time would be quadratic."""
    corridor, sources = np.arange(1, 301), np.arange(301, 501)
    arcs = {
        "tail": np.r_[sources, sources, corridor],
        "head": np.r_[0 * sources, 0 * sources + 300, corridor - 1],
        "max": np.full(700, room),
        "fair": np.arange(700) < 400,
    }
    result = decmin.flow(arcs, {"node": np.r_[0, sources], "supply": np.r_[-200 * supply, 0 * sources + supply]})
    assert result.profile == profile
    assert result.verify()


def test_sized_flows_on_larger_networks_are_proved():
    for network in (instances.street_network(20, 6, 0), instances.sparse_network(400, 6, 15, 0)):
        assert decmin.flow(*network.tables(), by_capacity=True).verify()


def test_fractional_flows_on_larger_networks_are_proved():
    for network in (instances.street_network(10, 4, 0), instances.sparse_network(120, 5, 8, 0)):
        assert decmin.flow(*network.tables(), fractional=True).verify()
        assert decmin.flow(*network.tables(), fractional=True, by_capacity=True).verify()


def test_a_fractional_flow_survives_a_first_precision_that_is_too_low(monkeypatch):
    network = instances.sparse_network(60, 4, 6, 0)
    expected = decmin.flow(*network.tables(), fractional=True).loads
    monkeypatch.setattr("decmin.network.fractional_rounds._FIRST_PRECISION", 2)
    result = decmin.flow(*network.tables(), fractional=True)
    assert result.loads == expected and result.verify()


def test_a_long_path_with_large_counts_takes_the_push_relabel_route():
    count, rng = 3000, np.random.default_rng(0)
    base = np.sort(rng.integers(0, 10**6, count + 1))
    edges = {"u": np.arange(count), "v": np.arange(count) + 1, "count": np.full(count, 10**12)}
    result = decmin.orient(edges, {"node": np.arange(count + 1), "base": base})
    low, more = divmod(count * 10**12 + int(base.sum()), count + 1)
    assert result.profile == [(low + 1, more), (low, count + 1 - more)]
    assert result.verify()


def test_maximum_flows():
    network = instances.sparse_network(500, 6, 1, 0)
    plenty = np.zeros(500, np.int64)
    plenty[[0, 1]] = 10**9, -(10**9)
    short, _ = baselines.violated_set(Network(*network[:5], plenty))
    assert decmin.flow(network.tables()[0], source=0, sink=1, goals=[]).amount == 10**9 - short


def test_the_answer_does_not_depend_on_the_threads():
    graph, pairs = instances.power_law_graph(5000, 40000, 0), instances.topic_pairs(6000, 900, 5, 0)
    dense = instances.topic_pairs(1500, 900, 40, 0)
    jobs = [(decmin.orient, {"u": graph.u, "v": graph.v}), *((decmin.assign, one._asdict()) for one in (pairs, dense))]
    for solver, table in jobs:
        one, many = (solver(table, threads=threads) for threads in (1, 4))
        assert one.certificate == many.certificate
