"""What the solvers on sets, functions and matroids promise alike."""

import math
import pickle

import networkx as nx
import pytest

from decmin import (
    BasePolyhedron,
    InfeasibleError,
    InputError,
    MConvexFunction,
    TimeLimitError,
    audit_cost,
    flow,
    minimize_submodular,
    orient,
    solve,
)
from decmin.baseflows import fewest_covering, minimize_sum
from decmin.connectivity import arborescences, augment, orient_covering
from decmin.matroids import UniformMatroid, fair_bases, fair_basis, fair_spanning_trees, intersection
from decmin.polyhedra import canonical_partition, square_sum


def most(chosen):
    return min(4 * len(chosen), 9)


def unrooted(chosen):
    return -math.inf if "a" in chosen else 1


def one(_):
    return 1


def strain(x):
    return (x[0] - 3) ** 2


EDGES = [("a", "b"), ("b", "c"), ("c", "a"), ("a", "b")]
SHARES = BasePolyhedron.from_submodular("abc", most)
STRAIN = MConvexFunction("ab", strain, (0, 0))
PAIRS = UniformMatroid("abc", 2)
SOLVERS = {
    "polyhedron": lambda **options: solve(SHARES, **options),
    "graph": lambda **options: solve(BasePolyhedron.from_graph(EDGES), **options),
    "two polyhedra": lambda **options: solve(SHARES & SHARES, **options),
    "submodular": lambda **options: minimize_submodular("abc", most, **options),
    "bases": lambda **options: fair_bases([PAIRS, PAIRS], **options),
    "trees": lambda **options: fair_spanning_trees(EDGES, **options),
    "two matroids": lambda **options: intersection(PAIRS, PAIRS, **options),
    "flow": lambda **options: flow(EDGES, boundary=STRAIN, **options),
    "audit": lambda **options: audit_cost(EDGES, [0] * 4, boundary=STRAIN, **options),
    "sum": lambda **options: minimize_sum(STRAIN, STRAIN, **options),
    "cover": lambda **options: fewest_covering(EDGES, demand=unrooted, **options),
    "strong": lambda **options: orient(EDGES, connectivity=1, **options),
    "covering": lambda **options: orient_covering(EDGES, demand=one, **options),
    "arborescences": lambda **options: arborescences(EDGES, **options),
    "augment": lambda **options: augment(EDGES, connectivity=2, **options),
}


@pytest.mark.parametrize("name", SOLVERS)
def test_solvers_stop_report_and_give_results_that_pickle_and_cannot_change(name):
    with pytest.raises(TimeLimitError):
        SOLVERS[name](time_limit=0)
    seen = []
    result = SOLVERS[name](progress=seen.append)
    assert seen
    result.certificate.clear()
    assert result.certificate and result.verify() and pickle.loads(pickle.dumps(result)).verify()
    for member in ("loads", "columns"):
        mapping = getattr(result, member, {})
        assert list(pickle.loads(pickle.dumps(mapping))) == list(mapping)


@pytest.mark.parametrize("nodes", [["z"], iter("z"), {"node": ["z"]}, [{"node": "z"}], nx.empty_graph("z").nodes])
def test_nodes_are_a_list_or_a_table(nodes):
    assert BasePolyhedron.from_graph(EDGES, nodes).ground == ("z", "a", "b", "c")


def test_isolated_nodes_are_kept():
    graph = nx.DiGraph([("a", "b")])
    graph.add_node("alone")
    assert set(BasePolyhedron.from_network(graph, ["z"]).ground) == {"z", "a", "b", "alone"}
    assert set(MConvexFunction.from_network(graph).ground) == {"a", "b", "alone"}
    assert fewest_covering(EDGES, demand=unrooted, nodes={"node": ["a"]}).verify()


def test_a_vector_is_a_mapping_or_a_sequence_everywhere():
    assert PAIRS.basis(cost=[3, 2, 1]) == intersection(PAIRS, PAIRS, cost=[3, 2, 1]).elements == ("b", "c")
    assert fair_basis(PAIRS, {"a": 0, "b": 0, "c": 1}, cost=[3, 2, 1]).basis == ("b", "c")
    assert fair_bases([PAIRS, PAIRS], upper=[0, 2, 2]).loads == {"a": 0, "b": 2, "c": 2}
    assert solve((SHARES & SHARES).box(upper=[1, 4, 4])).loads == {"a": 1, "b": 4, "c": 4}
    best = flow(EDGES, boundary=STRAIN, goals=["cost"])
    assert audit_cost(EDGES, best.loads, boundary=STRAIN).cheapest


def test_check_says_whether_it_tried_every_set():
    for count in (4, 13):
        matroid = UniformMatroid(range(count), 2)
        assert matroid.check(trials=5) == BasePolyhedron.from_matroid(matroid).check(trials=5) == (count == 4)
    with pytest.raises(TimeLimitError):
        PAIRS.check(time_limit=0)


def test_the_duals_cannot_be_changed():
    fair = canonical_partition(SHARES)
    fair.duals.lower.clear()
    assert fair.dual in fair.duals


def test_demands_that_no_orientation_meets():
    with pytest.raises(InfeasibleError, match=r"^No orientation meets the demands\. The") as caught:
        orient_covering(EDGES, demand=lambda nodes: 2)
    assert caught.value.witness and caught.value.certificate["status"] == "infeasible" and caught.value.verify()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: SHARES.direct_sum(3), "expected a BasePolyhedron"),
        (lambda: SHARES.aggregate(["a"]), "must map"),
        (lambda: SHARES.aggregate({"a": [1]}), "hashable"),
        (lambda: BasePolyhedron.from_points("ab", 3), "collection of vectors"),
        (lambda: BasePolyhedron.from_submodular("ab", most, requires=3), "collection of pairs"),
        (lambda: BasePolyhedron.from_graph(EDGES, 3), "collection of labels"),
        (lambda: BasePolyhedron.from_graph(EDGES, {"node": ["a"], "max": [1]}), "'max': only the labels"),
        (lambda: square_sum(3), "collection of numbers"),
        (lambda: PAIRS.rank(3), "collection of elements"),
        (lambda: PAIRS.check(trials="x"), "trials"),
        (lambda: fair_basis(PAIRS, dict.fromkeys("abc", 0), upper={"a": 1}), "not in the set of groups"),
        (lambda: STRAIN.counterexample(3), "collection of vectors"),
        (lambda: audit_cost(EDGES, 3), "collection of numbers"),
        (lambda: arborescences({"tail": ["a"], "head": ["b"], "cost": [3]}), "no costs"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
