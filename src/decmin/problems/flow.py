"""Fair flows."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from decmin._control import Progress, timed
from decmin._exact import Array, Scaled, constant, negated
from decmin._result import FrozenDict, read_only
from decmin._words import shown
from decmin.errors import InputError
from decmin.model.flow import FlowProblem
from decmin.model.network import Box
from decmin.model.problem import OBJECTIVES
from decmin.problems import inputs
from decmin.problems.flow_reasons import FlowReasons
from decmin.problems.outcome import NetworkResult, concluded, settled
from decmin.tables import Table, numbers
from decmin.tables.convert import as_table
from decmin.tables.headers import ARCS, NETWORK_NODES, find_column


@timed
def flow(
    arcs: Any,
    nodes: Any = None,
    *,
    source: Any = None,
    sink: Any = None,
    amount: Any = None,
    boundary: Any = None,
    convex_cost: Any = None,
    method: str = "auto",
    by_capacity: bool = False,
    fair: str = "arcs",
    goals: Iterable[str] | None = None,
    objective: str = "dec-min",
    fractional: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    threads: int | None = None,
    certificate: Mapping[str, Any] | None = None,
) -> "FlowResult":
    """Find a flow that is dec-min on the fair arcs, and among such flows the cheapest.

    Parameters
    ----------
    arcs : table or NetworkX graph
        `tail`, `head`, and optionally `min` (0), `max` (none), `cost`, `fair` (yes) and `size`.
    nodes : table, optional
        `node` and `supply`, which is out-flow minus in-flow. Unless `fair` is "arcs", also `min`, `max`, `size`
        and `base` for the nodes' loads.
    source, sink : node or list of nodes, optional
        Flow may start at the sources and end at the sinks.
    amount : number, optional
        How much reaches the sinks; by default, as much as possible.
    boundary : BasePolyhedron or MConvexFunction, optional
        The supplies are to be chosen too, as a member of this set or a point of this function, whose value then counts
        toward the cost. They add to any `supply` in `nodes`. The result also has `supplies`, `chain` and `face`.
    convex_cost : function, or list or mapping of functions by row, optional
        A convex cost of an arc's whole flow, on top of `cost`.
    method : {"auto", "cycles"}
        `"cycles"` lowers the cost by cancelling negative cycles with the fewest arcs, which is far slower.
    by_capacity : bool
        Use each arc's `max` as its size. Arcs of capacity 0 are then not fair.
    fair : {"arcs", "sources", "sinks", "inflow"}
        What the loads are: the flows on the fair arcs, what each source sends (Megiddo's problem), what each sink
        receives, or every node's in-flow minus out-flow, which is then free of conservation.
    goals, objective, fractional, time_limit, progress, threads, certificate
        As for `assign`. `goals=["cost"]` is a plain minimum-cost flow.

    Raises
    ------
    InputError, InfeasibleError, UnboundedError, TimeLimitError

    Notes
    -----
    If the fair arcs share an end, this is as fast as `orient`. Otherwise there is at most one round for each fair arc,
    or two with sizes. See Frank and Murota, "Fair integral network flows".

    Examples
    --------
    >>> arcs = [("s", "t"), ("s", "a"), ("a", "t")]
    >>> flow(arcs, source="s", sink="t", amount=5).values.tolist()
    [3, 2, 2]
    """
    problem, _ = posed(arcs, nodes, source, sink, amount, by_capacity, fair, goals, objective, fractional)
    if boundary is not None or convex_cost is not None or method != "auto":
        from decmin.problems.boundary import boundary_flow  # which builds on this module

        if certificate is not None:
            raise InputError("a certificate about a boundary or a convex cost is checked by its result's verify()")
        return boundary_flow(problem, boundary, convex_cost, method)
    return concluded(settled(problem, certificate), FlowReasons.of(problem), FlowResult)


def posed(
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
    whole, names = not fractional, inputs.goal_names(goals)
    fair = inputs.choice(fair, "fair", ("arcs", "sources", "sinks", "inflow"))
    table = as_table(arcs, ARCS)
    side = inputs.Side(table, ["tail", "head"], nodes, NETWORK_NODES)
    inputs.warn_of_misplaced(table, dict.fromkeys(("supply", "demand", "base"), "nodes"), names)
    if fair == "arcs":
        for one in side.tables:
            inputs.warn_of_misplaced(one, dict.fromkeys(("min", "max", "size", "cost"), "arcs"), ())
    bounds = inputs.read_box(table, 0, None, whole=whole)
    marks = {"load": numbers.flags(table, "fair", True)} if fair == "arcs" else {}
    for name in inputs.marked_goals(names):
        if (column := find_column(table, name)) is None:
            raise inputs.unknown_column(name, "the goals name", [table])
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
        inputs.choice(objective, "objective", OBJECTIVES),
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


def _supply(side: inputs.Side, whole: bool) -> Array:
    supply, demand = side.find("supply"), side.find("demand")
    if supply and demand and supply[0] is demand[0]:
        raise supply[0].error("it has both a supply and a demand; give one, with a negative number for the other")
    if demand and (not supply or demand[0] is side.tables[-1]):
        return negated(side.numbers("demand", 0, whole=whole))
    return side.numbers("supply", 0, whole=whole)


def _terminals(table: Table, side: inputs.Side, source: Any, sink: Any, fair: str) -> tuple[Array, Array]:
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


class FlowResult(NetworkResult):
    """A flow. Its `table` has `tail`, `head` and `flow` for every arc."""

    _reasons: FlowReasons

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem = self._reasons.problem
        columns = {"tail": problem.nodes[problem.tail], "head": problem.nodes[problem.head], "flow": self.values}
        return FrozenDict({name: read_only(column) for name, column in columns.items()})
