"""`decmin.orient`."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal

from decmin.api.dispatch import answer
from decmin.core.clock import ProgressCallback, timed
from decmin.core.words import Terms
from decmin.model.orient import FairDegree
from decmin.problems.orient.reading import edge_table, read_count, read_problem
from decmin.problems.orient.reasons import OrientReasons
from decmin.problems.orient.result import OrientResult
from decmin.problems.question import Connectivity, Question
from decmin.tables.types import SideTable, TableLike


@timed
def orient(
    edges: TableLike,
    nodes: SideTable | None = None,
    *,
    connectivity: int = 0,
    fair: FairDegree = "in",
    shelter: Iterable[Iterable[Hashable]] = (),
    goals: Iterable[str] | None = None,
    objective: Literal["dec-min", "inc-max"] = "dec-min",
    fractional: bool = False,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
    threads: int | None = None,
    certificate: Mapping[str, Any] | None = None,
) -> OrientResult:
    """Point each edge at one of its ends so that the in-degrees are dec-min, and among such ways find the cheapest.

    With `fractional=True` the loads are the graph's density decomposition, and the top level is its densest subgraph.

    Parameters
    ----------
    edges : table, NetworkX graph or sparse matrix
        `u`, `v`, and optionally `count`, `directed` (it points at `v` already), `cost_u` and `cost_v`.
        A hypergraph has `edge` and `node`, one row for each pin, and optionally `count`, `directed` and `cost`.
    nodes : table, optional
        `node`, `min`, `max`, `size`, `base`, and a `cost` for each unit of load.
    connectivity : int
        The number of arc-disjoint paths to keep from each node to each other; 1 asks for a strong orientation.
    fair : {"in", "out", "both", "new"}
        What the load is. With "both" it is the in-degree, and the out-degrees must be dec-min at the same time.
        With "new" it is the in-degree without the directed rows.
    shelter : list of sets of nodes
        Before any goal, let the fewest edges enter the first set, then the second, and so on. For a chain of sets,
        all reach their own minimum.
    goals : list of str, optional
        What to optimize, in order: "load", "cost", or a yes/no column of the edges or of the nodes, which are then to
        be fair among themselves. The default is `["load", "cost"]`.
    objective : {"dec-min", "inc-max"}
        Lower the largest loads first, or raise the smallest first.
    fractional : bool
        An edge may be split between its ends.
    time_limit, progress, threads, certificate
        As for `assign`.

    Returns
    -------
    OrientResult

    Raises
    ------
    InputError
        If a table or an option is malformed.
    InfeasibleError
        If no orientation obeys the bounds and has the connectivity, or none is fairest by "both" degrees. Its
        `witness` says what is at fault.
    CertificateError
        If `certificate` proves nothing about this problem.
    TimeLimitError
        If the time is up first.

    Notes
    -----
    It takes a logarithmic number of maximum flows on ever smaller pieces of the graph itself, whatever the counts.
    See Frank and Murota, "Discrete decreasing minimization, Part I", Sections 9 and 10. Connectivity is kept by
    path reversal (Section 11), and with directed rows or costs by a submodular flow.

    Examples
    --------
    >>> orient([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]).profile
    [(1, 4)]
    >>> orient([("a", "b"), ("b", "c"), ("c", "a"), ("a", "b")], connectivity=1).profile
    [(2, 1), (1, 2)]
    """
    paths = read_count(connectivity, "connectivity", 0)
    table = edge_table(edges)
    problem, _ = read_problem(table, nodes, fair, shelter, goals, objective, fractional)
    question = Question(
        OrientReasons(problem, Terms("node", "edge"), counts_directed=fair != "new"),
        OrientResult,
        certificate,
        connectivity=Connectivity(paths, table) if paths or "u" not in table else None,
    )
    result: OrientResult = answer(question)
    return result
