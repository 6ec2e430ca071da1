"""Fair flows."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from decmin.core.exact import Array, Scaled, constant, negated
from decmin.core.words import shown
from decmin.errors import InputError
from decmin.model.flow import FlowProblem
from decmin.model.network import Box
from decmin.model.problem import OBJECTIVES
from decmin.problems.goals import goal_names, marked_goals
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import ARCS, NETWORK_NODES, find_column
from decmin.tables.notes import unknown_column, warn_of_misplaced
from decmin.tables.options import choice
from decmin.tables.side import Side, read_box


def build_problem(
    arcs: Any,
    nodes: Any,
    source: Any,
    sink: Any,
    amount: Any,
    by_capacity: bool = False,
    fair: str = "arcs",
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    fractional: bool = False,
) -> tuple[FlowProblem, Table]:
    whole, names = not fractional, goal_names(goals)
    fair = choice(fair, "fair", ("arcs", "sources", "sinks", "inflow"))
    table = as_table(arcs, ARCS)
    side = Side(table, ["tail", "head"], nodes, NETWORK_NODES)
    warn_of_misplaced(table, dict.fromkeys(("supply", "demand", "base"), "nodes"), names)
    if fair == "arcs":
        for one in side.tables:
            warn_of_misplaced(one, dict.fromkeys(("min", "max", "size", "cost"), "arcs"), ())
    bounds = read_box(table, 0, None, whole=whole)
    marks = {"load": numbers.flags(table, "fair", True)} if fair == "arcs" else {}
    for name in marked_goals(names):
        if (column := find_column(table, name)) is None:
            raise unknown_column(name, "the goals name", [table])
        marks[name] = numbers.flags(table, column, False)

    size = numbers.sizes(table) if fair == "arcs" else side.scaled("size", numbers.sizes, 1)
    if by_capacity:
        if fair != "arcs" or size is not None:
            raise InputError(
                "by_capacity sets the sizes of fair arcs, so it goes with neither a size column nor another `fair`"
            )
        marks = {name: rows & (bounds.upper.filled(1) != 0) for name, rows in marks.items()}
        size = _capacities(table, bounds, np.logical_or.reduce(list(marks.values())))

    supply = _supply(side, whole)
    sources, sinks = _terminals(table, side, source, sink, fair)
    if amount is not None and not len(sources):
        raise InputError("an amount needs a source and a sink")
    if fair == "inflow" and supply.any():
        raise InputError(
            "with fair='inflow' the nodes' balances are free; give `base`, `min` or `max` instead of supplies"
        )
    plain = fair == "arcs"
    load = Box.repeated(None, None, len(side)) if plain else side.box(None, None, whole=whole)
    base = constant(0, len(side)) if plain else side.numbers("base", 0, whole=whole)
    for place in {"sources": sources, "sinks": sinks}.get(fair, sources[:0]).tolist():
        if not load.upper.absent[place] and base[place] > (most := load.upper.values[place]):
            raise InputError(f"node {shown(side.labels[place])} has the base {base[place]}, above its max {most}")
    return FlowProblem(
        names,
        choice(objective, "objective", OBJECTIVES),
        bool(fractional),
        nodes=side.labels,
        tail=side.ends[0],
        head=side.ends[1],
        bounds=bounds,
        cost=numbers.decimals(table, "cost", 0) if "cost" in table else None,
        size=size,
        marks=marks,
        supply=supply,
        sources=sources,
        sinks=sinks,
        amount=None if amount is None else numbers.scalar(amount, "amount", whole=whole, least=0),
        fair=fair,
        load=load,
        base=base,
        scarce=None,
    ), table


def _capacities(table: Table, bounds: Box, fair: Array) -> Scaled:
    if len(rows := np.flatnonzero(fair & (bounds.upper.filled(0) <= 0))):
        raise table.error("by_capacity needs a max of 0 or more on every fair arc", int(rows[0]), "max")
    return numbers.scaled(np.where(fair, bounds.upper.values, 1))


def _supply(side: Side, whole: bool) -> Array:
    supply, demand = side.find("supply"), side.find("demand")
    if supply and demand and supply[0] is demand[0]:
        raise supply[0].error("it has both a supply and a demand; give one, with a negative number for the other")
    if demand and (not supply or demand[0] is side.tables[-1]):
        return negated(side.numbers("demand", 0, whole=whole))
    return side.numbers("supply", 0, whole=whole)


def _terminals(table: Table, side: Side, source: Any, sink: Any, fair: str) -> tuple[Array, Array]:
    found = []
    for name, given in (("source", source), ("sink", sink)):
        given = table.extras.get(name) if given is None and fair != "inflow" else given
        found.append(np.zeros(0, np.int32) if given is None else side.places(given, name))
    sources, sinks = found
    if fair == "inflow" and (len(sources) or len(sinks)):
        raise InputError("with fair='inflow' every node is a source and a sink, so give neither")
    if bool(len(sources)) != bool(len(sinks)) or (fair in ("sources", "sinks") and not len(sources)):
        raise InputError("give both a source and a sink")
    if len(both := np.intersect1d(sources, sinks)):
        raise InputError(f"{side.labels[both].tolist()[0]!r} is both a source and a sink")
    return sources, sinks
