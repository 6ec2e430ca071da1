"""`decmin.flow`."""

from collections.abc import Iterable, Mapping
from typing import Any

from decmin.api.dispatch import answer
from decmin.core.clock import ProgressCallback, timed
from decmin.problems.flow.reading import build_problem
from decmin.problems.flow.reasons import FlowReasons
from decmin.problems.flow.result import FlowResult
from decmin.problems.question import Boundary, Question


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
    progress: ProgressCallback | None = None,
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
    problem, _ = build_problem(arcs, nodes, source, sink, amount, by_capacity, fair, goals, objective, fractional)
    functions = None
    if boundary is not None or convex_cost is not None or method != "auto":
        functions = Boundary(boundary, convex_cost, method)
    result: FlowResult = answer(Question(FlowReasons.of(problem), FlowResult, certificate, boundary=functions))
    return result
