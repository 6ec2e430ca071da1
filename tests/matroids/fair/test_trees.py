import json
import pickle
import random
from collections import Counter

import networkx as nx
import pytest

from benchmarks.matroids import by_milp, random_digraph
from decmin import InfeasibleError, InputError, InputWarning
from decmin.certify.matroids import check
from decmin.matroids import GraphicMatroid, UnionMatroid, fair_basis, fair_spanning_trees
from tests.matroids.instances import Known, feasible, is_forest, random_options, random_sparse, seeds, subsets


@pytest.mark.filterwarnings("ignore::decmin.InputWarning")
@seeds(60)
def test_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    nodes, trees = range(rng.randint(2, 4)), rng.randint(1, 2)
    rows = [(rng.choice(nodes), rng.choice(nodes), rng.randint(0, 5), rng.choice([0, 1, 1, 2])) for _ in range(7)]
    copies = [row for row in rows for _ in range(row[3])]
    forests = Known(
        None, {s for s in subsets(range(len(copies))) if len(s) < 4 and is_forest(copies[e][:2] for e in s)}
    )
    options, toll = random_options(rng, nodes), [rng.randint(0, 2) for _ in nodes]
    names = {"lower": "min", "upper": "max", "base": "base", "size": "size"}
    table = {"node": nodes, "cost": toll} | {names[key]: list(map(options[key].get, nodes)) for key in options}
    answers = [
        (
            sorted((loads[v] / options.get("size", {}).get(v, 1) for v in nodes), reverse=True),
            sum(copies[e][2] + toll[copies[e][1]] for basis in bases for e in basis),
        )
        for bases, loads in feasible([forests.bases] * trees, [row[1] for row in copies], nodes, True, options)
    ]
    try:
        result = fair_spanning_trees(rows, table, trees=trees)
    except InfeasibleError as error:
        assert not answers and check(error.certificate)
    else:
        assert ([float(value) for value, count in result.profile for _ in range(count)], result.cost) == min(answers)
        assert all(used <= row[3] for used, row in zip(result.values, rows, strict=True))
        assert check(json.loads(json.dumps(result.certificate)))


@pytest.mark.parametrize(("seed", "trees"), [(0, 1), (1, 1), (3, 2)])
def test_agrees_with_highs(seed, trees):
    edges = random_digraph(12, 50, seed)
    result = fair_spanning_trees(edges, trees=trees)
    assert (result.profile, result.cost) == by_milp(edges, trees)


@pytest.mark.parametrize("trees", [1, 2, 3])
def test_larger_trees_are_trees_and_are_proved(trees):
    edges = random_digraph(100, 700, trees)
    result = fair_spanning_trees(edges, trees=trees)
    assert all(nx.is_tree(nx.MultiGraph(tree)) and len(tree) == 99 for tree in result.trees)
    assert result.values.max() == 1 and result.verify()
    assert Counter(row["v"] for row in result.table) == +Counter(result.loads)


@seeds(12)
def test_mid_sized_answers_are_proved(seed):
    """Paths are long here, and have many ties, as they cannot on inputs that can be enumerated."""
    rng = random.Random(seed)
    nodes = range(rng.randint(20, 50))
    edges = random_sparse(rng, len(nodes), near=seed % 2)
    table = {
        "node": nodes,
        "size": rng.choices([1, 1, 2, 3], k=len(nodes)),
        "base": rng.choices([0, 0, 1], k=len(nodes)),
        "max": rng.choices([None, None, 6], k=len(nodes)),
    }
    options = {"trees": seed % 3 + 1, "objective": rng.choice(["dec-min", "inc-max"])}
    assert fair_spanning_trees(edges, table, **options).verify()


def test_disjoint_trees_are_a_basis_of_the_union():
    edges = random_digraph(30, 200, 0)
    heads, costs = ({row: edge[cell] for row, edge in enumerate(edges)} for cell in (1, 2))
    whole = fair_basis(UnionMatroid([GraphicMatroid(edges)] * 2), heads, cost=costs)
    apart = fair_spanning_trees(edges, trees=2)
    assert whole.cost == apart.cost and whole.profile == [pair for pair in apart.profile if pair[0]]


def test_bipartite_tree_of_part_one_section_8_2():
    result = fair_spanning_trees([(t, s) for s in "ab" for t in range(5)] + [(0, "c")])
    assert [result.loads[s] for s in "abc"] == [3, 3, 1]
    assert result.explain().startswith("The highest load is 3. Every answer that obeys the rules gives the 2 nodes a")


def test_networkx_attributes_and_isolated_nodes():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("a", "b", 2), ("a", "b", 1.5), ("b", "a", 0)])
    graph.add_nodes_from([("a", {"max": 0}), ("lone", {"base": 4})])
    result = pickle.loads(pickle.dumps(fair_spanning_trees(graph)))
    assert result.table == [{"tree": 0, "row": 1, "u": "a", "v": "b"}]
    assert (result.loads, result.cost, result.verify()) == ({"a": 0, "b": 1, "lone": 4}, 1.5, True)


def test_a_node_may_be_repeated_with_the_same_numbers():
    result = fair_spanning_trees([("a", "b"), ("b", "a")], [("b", 0, 0), ("a", 0, 1), ("b", 0, 0)])
    assert result.loads == {"a": 1, "b": 0}


def test_a_node_that_no_edge_names_counts_with_a_warning():
    with pytest.warns(InputWarning, match="'alpah' is not in the edges, but still counts"):
        assert fair_spanning_trees([("beta", "alpha")], ["alpah"]).loads == {"alpha": 1, "beta": 0, "alpah": 0}


def test_tuples_are_labels_if_the_edges_have_them():
    assert fair_spanning_trees([((0, 0), (0, 1))], [(0, 0), (0, 1)]).loads == {(0, 0): 0, (0, 1): 1}


def test_no_edges():
    assert fair_spanning_trees([], ["a"]).profile == [(0, 1)]
    assert fair_spanning_trees([]).verify()


def test_too_few_edges():
    with pytest.raises(InfeasibleError, match="2 disjoint spanning trees need 4 edges, but at most 3 fit") as raised:
        fair_spanning_trees([("a", "b")] * 3 + [("b", "c")], trees=2)
    assert raised.value.witness == (0, 1, 2) and raised.value.verify()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"edges": nx.path_graph(3)}, "need directions"),
        ({"edges": {"u": [0], "v": [1], "directed": ["no"]}}, "need directions"),
        ({"nodes": [("a", 0, 1), ("a", 0, 2)]}, "row 1.*repeats row 0 with a different value"),
        ({"nodes": [("a", 2, 1)]}, "above max"),
        ({"nodes": {"node": ["a"], "size": [0]}}, "positive"),
        ({"trees": 0}, "below 1"),
        ({"trees": 10**12}, "above the limit"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(InputError, match=words):
        fair_spanning_trees(**{"edges": [("a", "b")], **options})
