"""Results as frames and graphs, and the progress of their lazy members."""

import pickle
from fractions import Fraction

import networkx as nx
import pytest

import decmin


def test_frames_hold_the_rows_exactly():
    result = decmin.assign([(("Mon", 1), "Ada", "1/3"), (("Tue", 1), 7, 10**30)])
    assert result.to_pandas().to_dict("records") == result.to_polars().to_dicts() == result.table
    assert decmin.assign([("Mon", "Ada", Fraction(1, 10))]).to_polars().rows() == [("Mon", "Ada", 1, 0.1)]
    assert decmin.assign([]).to_polars().shape == decmin.assign([]).to_pandas().shape == (0, 3)


def test_an_orientation_keeps_its_lone_nodes():
    graph = nx.Graph([("a", "b", {"count": 4})])
    graph.add_node("c")
    assert dict(decmin.orient(graph).to_networkx().in_degree(weight="count")) == {"a": 2, "b": 2, "c": 0}


def test_a_flow_keeps_its_parallel_arcs():
    with pytest.warns(decmin.InputWarning):
        result = decmin.flow([("s", "t"), ("s", "t")], ["far"], source="s", sink="t", amount=4)
    graph = result.to_networkx()
    assert (list(graph), list(graph.edges(data="flow"))) == (["s", "t", "far"], [("s", "t", 2)] * 2)


def test_an_assignment_as_a_graph_reads_back_as_pairs():
    result = decmin.assign([("Mon", "Ada", 1), ("Mon", "Ben", 2)])
    assert decmin.assign([("Mon", "Ada"), ("Mon", "Ben")], previous=result.to_networkx()).loads == {"Ada": 1, "Ben": 0}
    assert list(decmin.assign([(0, 0)]).to_networkx().edges) == [(("task", 0), ("agent", 0))]


def test_a_lazy_member_reports_progress_and_can_be_interrupted():
    stages = []

    def progress(report):
        stages.append(report.stage)
        if stages.count("levels") == 1:
            raise KeyboardInterrupt

    result = decmin.orient([(1, 2), (2, 3)], progress=progress, time_limit=60)
    with pytest.raises(KeyboardInterrupt):
        result.levels  # noqa: B018
    stages.append("levels")
    assert result.levels == pickle.loads(pickle.dumps(result)).levels == [(1, (1, 2, 3))]
