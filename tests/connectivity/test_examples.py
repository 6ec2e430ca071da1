"""The papers' examples, messages, bad input, and sizes beyond enumeration."""

import json
import random
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import decmin
from benchmarks import connectivity as benchmark
from decmin.certify.connectivity.covering import check_covering
from decmin.connectivity import arborescences, augment, orient_covering, orient_rooted, orient_within
from tests.connectivity import enumeration as en

ROOT = Path(__file__).parents[2]
TRIANGLE = [("a", "b"), ("b", "c"), ("c", "a")]


def mixed(undirected, directed):
    return [(*ends, 1, flag) for text, flag in ((undirected, False), (directed, True)) for ends in text.split()]


@pytest.mark.parametrize(("objective", "loads"), [("dec-min", [3, 1, 3, 3]), ("inc-max", [2, 2, 2, 4])])
def test_objectives_differ_on_total_in_degrees(objective, loads):
    result = decmin.orient(mixed("ab cd", "ad ad ad da da bc bc cb"), connectivity=1, objective=objective)
    assert [result.loads[node] for node in "abcd"] == loads
    en.assert_proved(result)


@pytest.mark.parametrize(("objective", "loads"), [("dec-min", [2, 2, 0, 2]), ("inc-max", [3, 1, 1, 1])])
def test_objectives_differ_on_new_in_degrees(objective, loads):
    edges = mixed("ab cd au au av av dy dy bx bx", "ad da bc cb")
    result = decmin.orient(edges, connectivity=1, fair="new", objective=objective)
    assert [result.loads[node] for node in "abcduvxy"] == [*loads, 1, 1, 1, 1]
    en.assert_proved(result)


def refusal(solve, *tables, **options):
    with pytest.raises(decmin.InfeasibleError) as caught:
        solve(*tables, **options)
    en.assert_proved(caught.value)
    return caught.value


def test_refusals_name_their_cause():
    error = refusal(decmin.orient, [*TRIANGLE, ("c", "d")], connectivity=1)
    assert (
        str(error)
        == "No orientation is strongly connected. The edge c - d is a bridge: it alone joins node d to the rest."
    )
    assert error.witness[:3] == (1, ("d",), (3,))
    assert "Only 2 edges" in str(refusal(decmin.orient, TRIANGLE, connectivity=2))
    assert "No edge joins" in str(refusal(decmin.orient, [*TRIANGLE, ("d", "d")], connectivity=1))
    error = refusal(orient_rooted, TRIANGLE, root="a", outward=2)
    assert "must be entered 4 times in all, and the edges allow only 3" in str(error)
    error = refusal(decmin.orient, TRIANGLE, {"node": ["b"], "max": [0]}, connectivity=1)
    assert "Node b must carry a load of at least 1, but max allows only 0" in str(error)
    assert "1 more edge that can" in str(refusal(decmin.orient, mixed("bc", "ab ac"), connectivity=1))
    assert "Too few arcs enter" in str(refusal(arborescences, [("a", "c"), ("b", "c")]))
    assert "Too few arcs leave" in str(refusal(augment, [("a", "b"), ("a", "c")], amount=1))


@pytest.mark.parametrize(
    ("solve", "options", "cause"),
    [
        (decmin.orient, {"connectivity": -1}, "connectivity"),
        (decmin.orient, {"connectivity": 1.5}, "connectivity"),
        (decmin.orient, {"connectivity": 10**30}, "at most 2"),
        (decmin.orient, {"connectivity": 1, "fractional": True}, "fractional"),
        (decmin.orient, {"connectivity": 1, "fair": "both"}, "both"),
        (orient_rooted, {"root": "z"}, "no node 'z'"),
        (orient_rooted, {"root": "a", "inward": 2}, "above outward"),
        (orient_within, {"terminals": ["a", "b"]}, "equal min and max for c"),
        (orient_within, {"terminals": []}, "empty"),
        (orient_covering, {"demand": lambda nodes: -1}, "demand of"),
        (orient_covering, {"demand": 1}, "function"),
        (arborescences, {"trees": 0}, "trees"),
        (augment, {"disjoint": "edges"}, "disjoint"),
        (augment, {"disjoint": "nodes", "connectivity": 3}, "more nodes than"),
    ],
)
def test_bad_input(solve, options, cause):
    with pytest.raises(decmin.InputError, match=cause):
        solve(TRIANGLE, **options)


def test_bad_hypergraphs():
    pins = {"edge": [0, 0], "node": ["a", "b"]}
    with pytest.raises(decmin.InputError, match="more than one directed"):
        decmin.orient(pins | {"directed": [True, True]})
    with pytest.raises(decmin.InputError, match="different value"):
        decmin.orient(pins | {"count": [1, 2]})
    with pytest.raises(decmin.InputError, match="fair must be"):
        decmin.orient(pins, fair="out")


def test_hypergraph_options():
    pins = {"edge": [0, 0, 0, 1, 1], "node": list("abcab"), "count": [3, 3, 3, 1, 1]}
    assert decmin.orient(pins).profile == [(2, 1), (1, 2)]
    assert decmin.orient(pins).explain().endswith("remove hyperedges among them.")
    assert decmin.orient(pins | {"directed": [True, False, False, False, False]}).loads == {"a": 3, "b": 1, "c": 0}
    shared = decmin.orient(pins, fractional=True)
    assert [(3 * value, count) for value, count in shared.profile] == [(4, 3)]
    en.assert_proved(shared)


def test_tiny_and_huge():
    for edges in ([], [("a", "a")]):
        en.assert_proved(decmin.orient(edges, connectivity=3))
    many = 10**16
    edges = [("a", "b", 3 * many), ("b", "c", 2 * many), ("c", "a", 2 * many + 1), ("c", "d", 4 * many)]
    nodes = {"node": list("abcd"), "base": [10**30, 0, 0, 0], "size": [1, 10**12, 3, 7]}
    result = decmin.orient(edges, nodes, connectivity=many)
    assert result.loads["a"] == 10**30 + many
    en.assert_proved(result)


def test_time_limit_progress_and_stored_certificates():
    table, stages = benchmark.skewed(300, 1), []
    for solve in (decmin.orient, augment):
        with pytest.raises(decmin.TimeLimitError):
            solve(table, connectivity=1, time_limit=0)
    result = decmin.orient(table, connectivity=1, progress=stages.append)
    stored = json.loads(json.dumps(result.certificate))
    again = decmin.orient(table, connectivity=1, certificate=stored)
    assert stages and (again.table, again.levels) == (result.table, result.levels)
    with pytest.raises(decmin.CertificateError, match="outward"):
        decmin.orient(table, connectivity=2, certificate=stored)


@pytest.mark.parametrize("seed", range(3))
def test_agrees_with_path_reversal_in_networkx(seed):
    for table in (benchmark.skewed(150, 1, seed), benchmark.roads(80 + 40 * seed)):
        result = decmin.orient(table, connectivity=1)
        assert nx.is_strongly_connected(nx.DiGraph((row["tail"], row["head"]) for row in result.table))
        assert result.profile == benchmark.by_networkx(table)


def blobs(rng, paths):
    """Dense blobs on a ring, some with ears: many tight sets of all sizes."""
    ends, count = [], 0
    for _ in range(rng.randint(2, 6)):
        members = list(range(count, count := count + rng.randint(1, 40)))
        for _ in range(paths):
            rng.shuffle(members)
            ends += zip(members, members[1:] + members[:1], strict=True)
        ends += [rng.choices(members, k=2) for _ in range(rng.choice([0, 1, 6]) * len(members))]
        if first := min(members):
            ends += [(rng.randrange(first), rng.choice(members)) for _ in range(2 * paths + rng.choice([0, 0, 1]))]
    return np.array(ends), count


def test_larger_graphs_are_proved(seeds):
    for seed in seeds[:3]:
        rng, paths = random.Random(seed), 1 + seed % 3
        ends, count = blobs(rng, paths)
        edges = {"u": ends[:, 0], "v": ends[:, 1]}
        nodes = {"node": range(count), "size": [rng.randint(1, 1 + seed % 5) for _ in range(count)]}
        result = decmin.orient(edges, nodes, connectivity=paths)
        assert en.joined([tuple(row.values()) for row in result.table], range(min(count, 5)), paths)
        assert result.verify() and orient_rooted(edges, nodes, root=0, outward=paths, inward=paths - 1).verify()
        refusal(decmin.orient, edges, connectivity=count + 8 * paths)
        arcs = {"u": ends[::2, 0], "v": ends[::2, 1]}
        assert augment(arcs, connectivity=paths).verify()
        assert arborescences([(row["tail"], row["head"]) for row in result.table], trees=paths).verify()


def test_demands_agree_with_paths_on_larger_graphs(seeds):
    for seed in seeds[:2]:
        rng, edges = random.Random(seed), benchmark.skewed(36, 1, seed)
        nodes = {"node": range(12), "size": rng.choices([1, 2], k=12), "cost": rng.choices(range(5), k=12)}
        covering = orient_covering(edges, nodes, demand=lambda chosen: 1)
        strong = decmin.orient(edges, nodes, connectivity=1)
        assert (covering.profile, covering.cost, covering.levels) == (strong.profile, strong.cost, strong.levels)
        assert covering.fixed == strong.fixed and covering.verify()


def test_a_covering_is_proved_only_for_its_own_demands():
    edges = [("a", "b")] * 4 + [("b", "c"), ("c", "a")]
    result = orient_covering(edges, demand=lambda nodes: 1)
    assert result.explain() == (
        "Nodes a and b have a load of at least 5 whenever the answer meets the demands, so one of them has 3."
        " To lower that, remove edges among them, or lower the demands."
    )
    document = json.loads(json.dumps(result.certificate))
    assert check_covering(document, lambda nodes: 1)
    for demand, fault in ((0, "not tight"), (2, "not shown to be a member")):
        with pytest.raises(decmin.CertificateError, match=fault):
            check_covering(document, lambda nodes: demand)


def test_covering_tiny_graphs():
    for edges, profile in (([], []), ([("a", "a")], [(1, 1)])):
        result = orient_covering(edges, demand=len)
        assert result.profile == profile and result.verify()


def test_benchmark_runs():
    assert benchmark.run(quick=True).count("\n") == 20


def test_a_published_hypergraph():
    if not (path := ROOT.parent / "shared" / "data" / "ISPD98_ibm01.hgr").exists():
        pytest.skip("the published data is absent")
    result = decmin.orient(decmin.read_graph(path))
    assert result.profile[:4] == [(4, 183), (3, 249), (2, 577), (1, 11478)] and result.verify()
