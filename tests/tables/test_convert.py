"""Objects of other libraries, read as their authors mean them."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import decmin
from decmin import InputError, matrix_pairs
from decmin.tables.convert import as_table
from decmin.tables.headers import AGENTS, ARCS, EDGES, LIMITS, PAIRS, PREVIOUS
from tests.io.helpers import noted

BIDS = {"task": ["Mon", "Mon", "Tue"], "agent": ["Ada", "Ben", "Ada"], "cost": [1, 2, 3]}
FRAME = pd.DataFrame(BIDS)
PLAIN = {"task": BIDS["task"], "agent": BIDS["agent"]}
SIZES = {"agent": ["Ada", "Ben"], "size": [3, 1]}


def columns(data, schema):
    return {name: list(column) for name, column in as_table(data, schema).items()}


def bipartite(kind):
    graph = kind()
    if not graph.is_directed():
        graph.add_nodes_from(["Mon", "Tue"], bipartite=0)
        graph.add_nodes_from(["Ada", "Ben"], bipartite=1)
    graph.add_weighted_edges_from(zip(*BIDS.values(), strict=True))
    return graph


@pytest.mark.parametrize(
    ("data", "schema", "expected"),
    [
        (FRAME.set_index("task"), PAIRS, BIDS),
        (FRAME.set_index(["task", "agent"]), PAIRS, BIDS),
        (FRAME.set_index(["task", "agent"])["cost"], PAIRS, BIDS),
        (FRAME.set_index(["task", "agent"]).rename_axis([None, None]), PAIRS, BIDS),
        (FRAME.set_index("task", drop=False), PAIRS, BIDS),
        (FRAME.rename_axis("job"), PAIRS, BIDS),
        (FRAME.set_index(["agent", "task"]).index, PAIRS, PLAIN),
        (FRAME.set_index("task")["agent"], PAIRS, PLAIN),
        ({"Mon": ["Ada", "Ben"], "Tue": ("Ada",)}, PAIRS, PLAIN),
        ({"Mon": {"Ben", "Ada"}, "Tue": {"Ada"}}, PAIRS, PLAIN),
        ({"Mon": "Ada"}, PREVIOUS, {"task": ["Mon"], "agent": ["Ada"]}),
        (bipartite(nx.Graph), PAIRS, BIDS),
        (bipartite(nx.DiGraph), PAIRS, BIDS),
        (pd.Series({"Ada": 3, "Ben": 1}, name="FTE"), AGENTS, SIZES),
        (pd.DataFrame({"size": [3, 1]}, index=["Ada", "Ben"]), AGENTS, SIZES),
        (pd.Series([3, 1], name="size"), AGENTS, {"agent": [0, 1], "size": [3, 1]}),
        (pd.Series(["Ada", "Ben"], index=[5, 7]), AGENTS, {"agent": ["Ada", "Ben"]}),
        (pd.Series([5, 7], index=["Ada", "Ben"], name="id"), AGENTS, {"agent": [5, 7]}),
        (pd.Series({"Mon": 2}, name="max").rename_axis("day"), LIMITS, {"day": ["Mon"], "max": [2]}),
        (nx.MultiGraph([(1, 2), (1, 2)]).edges, EDGES, {"u": [1, 1], "v": [2, 2]}),
        (
            nx.MultiGraph([(1, 2, {"count": 4})]).edges(data="count", keys=True),
            EDGES,
            {"u": [1], "v": [2], "count": [4]},
        ),
        (nx.DiGraph([(1, 2, {"weight": 3})]).edges(data="weight"), ARCS, {"tail": [1], "head": [2], "cost": [3]}),
        (nx.Graph([(1, 2, {"capacity": 3})]).edges, ARCS, {"tail": [1, 2], "head": [2, 1], "max": [3, 3]}),
        ([(1, 2, {"capacity": 3})], ARCS, {"tail": [1], "head": [2], "max": [3]}),
        (nx.path_graph(2).nodes, AGENTS, {"agent": [0, 1]}),
        (sparse.dok_array(np.array([[0, 4]])), PAIRS, {"task": [0], "agent": [1], "cost": [4]}),
        (sparse.coo_array((np.int8([99, 99]), ([0, 0], [1, 1]))), PAIRS, {"task": [0], "agent": [1], "cost": [198]}),
        (sparse.coo_array(([5, 0], ([0, 0], [1, 0]))), PAIRS, {"task": [0, 0], "agent": [1, 0], "cost": [5, 0]}),
    ],
    ids=range(28),
)
def test_what_is_read_without_a_note(data, schema, expected):
    assert noted(columns, data, schema) == (expected, "")


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
def test_every_sparse_format_holds_the_same_pairs(form):
    matrix = sparse.csr_array([[4, 0], [3, 7]])
    table, _ = noted(columns, matrix.tobsr((2, 2)) if form == "bsr" else matrix.asformat(form), PAIRS)
    assert sorted(zip(*table.values(), strict=True)) == [(0, 0, 4), (1, 0, 3), (1, 1, 7)]


@pytest.mark.parametrize(
    ("data", "schema", "advice"),
    [
        (np.ones((3, 3), int), PAIRS, "matrix_pairs"),
        ([[4, 1, 3], [2, 0, 5], [3, 2, 2]], PAIRS, "matrix_pairs"),
        (np.full((5, 2), 0.5), PAIRS, "matrix_pairs"),
        (np.ones((3, 3), int), EDGES, "csr_array"),
        (list(nx.MultiGraph([(1, 2), (2, 3)]).edges), EDGES, "pass the graph itself"),
        (list(nx.MultiDiGraph([(1, 2), (1, 2)]).edges), ARCS, "pass the graph itself"),
    ],
    ids=range(6),
)
def test_rows_that_were_probably_meant_otherwise_get_a_note(data, schema, advice):
    assert noted(as_table, data, schema)[1].endswith(advice)


@pytest.mark.parametrize(
    ("data", "schema", "cause"),
    [
        (FRAME.pivot(index="task", columns="agent", values="cost"), PAIRS, "matrix_pairs"),
        ({"Mon": {"Ada": 1}}, PAIRS, "matrix_pairs"),
        (np.ones((9, 9)), PAIRS, "matrix_pairs"),
        ({"course": ["maths", "art"], "tutor": ["Ada", "Ben"]}, PAIRS, "no 'task' column"),
        ({"course": ["maths", "maths"], "tutor": ["Ada", "Ben"]}, PAIRS, "no 'task' column"),
        (pd.Series({"Ada": 3}), AGENTS, "give the series a name"),
        (nx.path_graph(2), PAIRS, "needs the attribute bipartite"),
        (nx.DiGraph([(1, 2), (2, 3)]), PAIRS, "on one side"),
    ],
    ids=range(8),
)
def test_what_is_ambiguous_is_refused(data, schema, cause):
    with pytest.raises(InputError, match=cause):
        as_table(data, schema)


@pytest.mark.parametrize(
    "matrix",
    [
        FRAME.pivot(index="task", columns="agent", values="cost"),
        pl.DataFrame(BIDS).pivot("agent", index="task", values="cost"),
        {"Mon": {"Ada": 1, "Ben": 2}, "Tue": {"Ada": 3}},
    ],
    ids=range(3),
)
def test_a_matrix_with_labels(matrix):
    assert columns(matrix_pairs(matrix, values="cost"), PAIRS) == BIDS


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[0, np.nan, np.inf], [3, 7, -np.inf]]),
        [[0, None, None], [3, 7, float("inf")]],
        np.ma.masked_equal([[0, 9, 9], [3, 7, 9]], 9),
        sparse.coo_array(([0, 3, 7], ([0, 1, 1], [0, 0, 1])), shape=(2, 3)),
    ],
    ids=range(4),
)
def test_a_matrix_forbids_what_is_missing_and_keeps_idle_agents(matrix):
    result = decmin.assign(matrix_pairs(matrix, values="score"))
    assert (result.loads, result.score) == ({0: 1, 1: 1, 2: 0}, 7)


def test_a_matrix_says_what_it_holds():
    expected = {"task": [0], "agent": [1]}
    assert columns(matrix_pairs([[False, True]]), PAIRS) == expected
    assert columns(matrix_pairs(np.array([[0, 1]]), values="allowed"), PAIRS) == expected
    mixed = pd.DataFrame({"a": [2**60 + 1], "b": [0.5]})
    assert list(matrix_pairs(mixed, values="cost")["cost"]) == [2**60 + 1, 0.5]
    for matrix, values in (
        ([[1, 2]], None),
        ([[1, 2]], "allowed"),
        ([[1, 2], [3]], "cost"),
        (mixed[["a", "a"]], "cost"),
    ):
        with pytest.raises(InputError):
            matrix_pairs(matrix, values=values)


@pytest.mark.parametrize(
    ("solve", "rows", "note"),
    [
        (
            decmin.assign,
            [("a", "Ann Lee"), ("b", "ann  lee")],
            "pairs: 'Ann Lee' and 'ann  lee' look alike, but count as two agents",
        ),
        (
            decmin.orient,
            [("Leeds", "York"), ("york", "Hull")],
            "edges: 'york' and 'York' look alike, but count as two nodes",
        ),
    ],
    ids=range(2),
)
def test_labels_that_look_alike_get_a_note(solve, rows, note):
    assert noted(solve, rows)[1] == note


@pytest.mark.parametrize(
    "data",
    [
        FRAME.groupby("task")["agent"].agg(list),
        FRAME.groupby("task")["agent"].unique().map(np.array),
        {"Mon": np.array(["Ada", "Ben"]), "Tue": np.array(["Ada"])},
    ],
    ids=range(3),
)
def test_each_tasks_agents(data):
    assert columns(data, PAIRS) == PLAIN


def test_a_series_of_numbered_lists_holds_rows():
    rows = pd.Series(FRAME[["task", "agent"]].to_numpy().tolist(), index=[7, 3, 5])
    assert columns(rows, PAIRS) == PLAIN


def test_a_series_of_previous_agents():
    assert columns(pd.Series({"Mon": "Ada", "Tue": "Ben"}), PREVIOUS) == {
        "task": ["Mon", "Tue"],
        "agent": ["Ada", "Ben"],
    }


def test_each_nodes_neighbours():
    graph = nx.Graph([(0, 1, {"count": 2}), (1, 2, {"count": 3})])
    graph.add_node(3)
    assert columns(nx.to_dict_of_lists(graph), EDGES) == {"u": [0, 1], "v": [1, 2]}
    assert columns(nx.to_dict_of_dicts(graph), EDGES) == {"u": [0, 1], "v": [1, 2], "count": [2, 3]}
    assert decmin.orient(nx.to_dict_of_lists(graph)).loads[3] == 0
    arcs = {"source": ["a"], "a": ["source", "t"]}
    assert columns(arcs, ARCS) == {"tail": ["source", "a", "a"], "head": ["a", "source", "t"]}


def test_an_undirected_view_has_its_tasks_first_or_is_refused():
    graph = nx.Graph([("Mon", "Ada"), ("Tue", "Ada")])
    with pytest.raises(InputError, match="the node 'Ada' needs the attribute bipartite"):
        as_table(graph.edges, PAIRS)
    nx.set_node_attributes(graph, {"Mon": 0, "Tue": 0, "Ada": 1}, "bipartite")
    assert columns(graph.edges, PAIRS) == {"task": ["Mon", "Tue"], "agent": ["Ada", "Ada"]}


@pytest.mark.parametrize(
    ("array", "schema", "is_noted"),
    [
        ([[4, 1, 3], [2, 0, 5]], PAIRS, True),
        ([[4, 1, 3], [4, 1, 5], [2, 2, 2], [2, 1, 0]], PAIRS, True),
        ([[0, 0, 3], [0, 1, 5], [1, 0, 2], [1, 1, 0]], PAIRS, False),
        ([[0, 1, 3], [0, 0, 5], [0, 0, 0]], ARCS, True),
        ([[0, 1, 3], [1, 2, 5], [0, 2, 0]], ARCS, False),
    ],
    ids=range(5),
)
def test_an_array_that_makes_more_sense_as_a_matrix_gets_a_note(array, schema, is_noted):
    assert noted(as_table, np.array(array), schema)[1].startswith(f"{schema.name}: each row") == is_noted


def test_pivots_as_pandas_leaves_them():
    pivot = FRAME.pivot(index="task", columns="agent", values="cost")
    for frame in (pivot.reset_index(), FRAME.pivot(index="task", columns="agent")):
        assert columns(matrix_pairs(frame, values="cost"), PAIRS) == BIDS
    transpose = "if it is the other way round, transpose it"
    assert noted(matrix_pairs, pivot.T.rename_axis(None), values="cost")[1] == (
        f"matrix: took the days across as the agents; {transpose}"
    )
    assert noted(matrix_pairs, pivot.rename({"Mon": 1, "Tue": 2}).T, values="cost")[1] == (
        f"matrix: took its rows, 'agent', as the tasks, and 'task' as the agents; {transpose}"
    )
    assert noted(matrix_pairs, pivot.assign(Hours=8), values="cost")[1] == (
        "matrix: took Hours as an agent; drop any column that is none"
    )
