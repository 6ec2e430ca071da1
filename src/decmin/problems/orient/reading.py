"""Fair orientation."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from decmin.core.clock import stoppable
from decmin.core.exact import subtract, sums
from decmin.errors import InputError
from decmin.model.nesting import CrossingError
from decmin.model.orient import OrientProblem
from decmin.model.problem import OBJECTIVES
from decmin.problems.goals import goal_names, marked_goals
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES, GRAPH_NODES, PINS, find_column
from decmin.tables.notes import unknown_column, warn_of_misplaced
from decmin.tables.options import choice
from decmin.tables.side import Side

_HOMES = dict.fromkeys(("min", "max", "size", "base", "cost"), "nodes")
_PINS = PINS._replace(synonyms={**PINS.synonyms, "count": "multiplicity", "directed": "", "cost_v": "cost price"})


def edge_table(edges: Any) -> Table:
    """A table of edges; or else of a hypergraph's pins, which has no column `u`."""
    edges = list(stoppable(edges)) if isinstance(edges, Iterator) else edges
    try:
        return as_table(edges, EDGES)
    except InputError:
        with suppress(InputError):
            return as_table(edges, _PINS)
        raise


def read_problem(
    table: Table,
    nodes: Any,
    fair: str = "in",
    shelter: Iterable[Iterable[Hashable]] = (),
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    fractional: bool = False,
) -> tuple[OrientProblem, Side]:
    """The problem and its nodes. A pin is read as a loop at its node."""
    whole, names = not fractional, goal_names(goals)
    side = Side(table, ["u", "v"] if "u" in table else ["node", "node"], nodes, GRAPH_NODES)
    warn_of_misplaced(table, _HOMES, marked_goals(names))
    for one in side.tables:
        warn_of_misplaced(one, dict.fromkeys(("costu", "costv", "directed"), "edges"), names)
    shelters = () if shelter is None else shelter
    edge_marks, node_marks = {}, {}
    for name in marked_goals(names):
        if (column := find_column(table, name)) is not None:
            edge_marks[name] = numbers.flags(table, column, False)
        elif side.find(name):
            node_marks[name] = side.flags(name)
        else:
            raise unknown_column(name, "the goals name", [table, *side.tables])
    if choice(fair, "fair", ("in", "out", "both", "new")) == "both" and "load" not in names:
        raise InputError("fair='both' needs the goal 'load'")

    problem = OrientProblem(
        names,
        choice(objective, "objective", OBJECTIVES),
        bool(fractional),
        nodes=side.labels,
        u=side.ends[0],
        v=side.ends[1],
        count=numbers.numbers(table, "count", 1, whole=whole, least=0),
        directed=numbers.flags(table, "directed", False),
        cost_u=numbers.decimals(table, "cost_u", 0) if "cost_u" in table else None,
        cost_v=numbers.decimals(table, "cost_v", 0) if "cost_v" in table else None,
        load=side.box(None, None, whole=whole),
        base=side.numbers("base", 0, whole=whole) if side.find("base") else None,
        size=side.scaled("size", numbers.sizes, 1),
        node_cost=side.scaled("cost", lambda source, column: numbers.decimals(source, column, 0), 0),
        edge_marks=edge_marks,
        node_marks=node_marks,
        sheltered=tuple(np.isin(np.arange(len(side)), side.places(members, "shelter")) for members in shelters),
        fair="in" if fair == "new" else fair,
    )
    if fair == "new":
        given = sums(problem.v[problem.directed], problem.count[problem.directed], len(side))
        problem = replace(problem, base=-given if problem.base is None else subtract(problem.base, given))
    try:
        problem.network  # noqa: B018
    except CrossingError as error:
        raise InputError(
            f"these goals are not a flow: the edges marked {error.args[0]!r} and those marked {error.args[1]!r} cross."
            " Drop one of the two goals, or mark the edges so that one set holds the other or they share none."
        ) from None
    return problem, side
