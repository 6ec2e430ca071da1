"""Columns with a usual meaning, and the notes on those that nothing uses."""

import datetime

import networkx as nx
import pytest

import decmin
from tests.io.helpers import noted

PAIRS = {"task": ["Mon", "Mon", "Tue", "Tue"], "agent": ["Ada", "Ben", "Ada", "Ben"]}


def solved(pairs, **keywords):
    result, notes = noted(decmin.assign, PAIRS | pairs, **keywords)
    return result.loads["Ada"], result.cost, notes


@pytest.mark.parametrize(
    "column", [{"Available": ["no", "yes"] * 2}, {"allowed": [False, True] * 2}, {"eligible": ["", "x"] * 2}]
)
def test_a_pair_that_is_not_available_is_forbidden_and_needs_no_cost(column):
    assert solved(column | {"cost": ["", 1, "", 2]}) == (0, 3, "")


@pytest.mark.parametrize(
    "column", [{"available": ["no", "yes", "maybe", "yes"]}, {"available": [0, 1, 1, 1], "min": [1, 0, 0, 0]}]
)
def test_availability_that_is_unclear_is_refused(column):
    with pytest.raises(decmin.InputError):
        solved(column)


def test_a_rank_is_the_cost_unless_there_is_another():
    ranks = {"rank": [3, 1, 2, 2]}
    assert solved(ranks) == (1, 3, "")
    assert solved(ranks | {"cost": [0, 0, 0, 0]})[1] == 0
    assert solved({"rank": ["senior", "junior"] * 2})[1] is None


@pytest.mark.parametrize(("header", "cells"), [("WTE", [0.01, 1]), ("Places", [0, 2]), ("Max shifts", [0, 2])])
def test_usual_headers_of_the_agents(header, cells):
    assert solved({}, agents={"name": ["Ada", "Ben"], header: cells}) == (0, None, "")


def test_a_column_that_is_named_keeps_that_meaning():
    assert solved({"available": [0, 1, 0, 1]}, goals=["available"]) == (2, None, "")
    assert solved({"rank": [3, 1, 2, 2]}, limits=[("rank", 2)]) == (1, None, "")
    agents, tasks = {"name": ["Ada", "Ben"], "Max shifts": [0, 2]}, {"task": ["Mon", "Tue"], "night": [1, 0]}
    rule = "at most Max shifts tasks per agent where night"
    assert solved({}, agents=agents, tasks=tasks, rules=[rule]) == (1, None, "")


@pytest.mark.parametrize(
    ("solve", "table", "name"),
    [
        (decmin.assign, PAIRS | {"weight": [1] * 4}, "pairs"),
        (decmin.orient, {"u": [1], "v": [2], "weight": [5]}, "edges"),
        (decmin.orient, nx.Graph([(1, 2, {"weight": 5})]), "edges"),
        (decmin.flow, {"source": [1], "target": [2], "min": [0], "weight": [5]}, "arcs"),
    ],
    ids=range(4),
)
def test_a_column_that_nothing_uses_gets_one_note(solve, table, name):
    advice = "name it in a goal or a rule, rename it, or drop it"
    assert noted(solve, table)[1] == f"{name}: nothing uses the column weight; {advice}"


def test_the_attributes_of_a_graphs_nodes_get_no_note():
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, "red", "colour")
    assert noted(decmin.orient, graph)[1] == ""


def test_a_date_in_two_spellings_gets_a_note():
    _, notes = noted(decmin.assign, [("2027-03-15", "Ada"), ("15/03/2027", "Ben")])
    assert notes == "pairs: '2027-03-15' and '15/03/2027' look alike, but count as two tasks"


@pytest.mark.parametrize("day", ["15 Mar 2027", datetime.date(2027, 3, 15)])
def test_previous_may_spell_its_labels_in_another_way(day):
    result, notes = noted(decmin.assign, [("2027-03-15", "Ada"), ("2027-03-15", "Ben")], previous=[(day, "ben")])
    assert (result.loads, result.moves) == ({"Ada": 0, "Ben": 1}, 0)
    assert notes.splitlines()[1] == "previous: took 'ben' for the agent 'Ben'"
