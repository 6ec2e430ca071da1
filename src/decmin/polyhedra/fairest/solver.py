"""`solve`: the fairest member of a set given by functions."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

from decmin.core import wiring
from decmin.core.clock import ProgressCallback, checkpoint, timed
from decmin.errors import InputError
from decmin.model.problem import OBJECTIVES
from decmin.polyhedra.fairest.kernel_path import as_network, solve_network
from decmin.polyhedra.fairest.levels import highest_ratios, levels_by_position
from decmin.polyhedra.fairest.methods import METHODS
from decmin.polyhedra.fairest.result import ElementResult, PolyhedronResult
from decmin.polyhedra.oracles.decomposition import Evenness, Optimum, decompose
from decmin.polyhedra.oracles.linear import dearest_first, require_bounded
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle
from decmin.polyhedra.sets.polyhedron import Intersection, Polyhedron
from decmin.results.result import Result
from decmin.tables.vectors import Numbers, as_sizes, as_subset


@timed
def solve(
    polyhedron: Polyhedron | Intersection,
    cost: Numbers | None = None,
    size: Numbers | None = None,
    method: str = "auto",
    objective: str = "dec-min",
    fractional: bool = False,
    *,
    on: Iterable[Hashable] | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Find the fairest member of a base polyhedron, a generalized polymatroid, or an intersection of two.

    Parameters
    ----------
    cost
        The price of one unit at each element; 0 where it is left out. The answer is the cheapest of the fairest.
    size
        Fairness compares `load / size`; 1 where it is left out. It needs `method="auto"`.
    method
        `"auto"` is the fastest: at most 2n submodular minimizations, or the flow kernel for a graph or a network.
        The others are `"local"`, `"newton"`, `"groenevelt"`, `"fujishige"` and `"relaxation"`.
    objective
        `"dec-min"` lowers the largest loads first, and `"inc-max"` raises the smallest first.
    fractional
        Solve over the rationals. On a base polyhedron that gives the minimum-norm point, weighted by `1 / size`.
    on
        The elements to be fair on; all by default.

    Raises
    ------
    InfeasibleError
        If the set is empty.
    UnboundedError
        If the fair loads or the cost can improve without end. That never happens to the loads of a whole base
        polyhedron, even an unbounded one, because their total is fixed.

    References
    ----------
    Frank and Murota, "Discrete Decreasing Minimization, Part I", Section 7, and
    "Decreasing Minimization on Base-Polyhedra", Sections 4.3 and 5.

    Examples
    --------
    >>> from decmin import BasePolyhedron
    >>> shares = BasePolyhedron.from_supermodular("abc", lambda chosen: 5 * ("a" in chosen) + 3 * (len(chosen) == 3))
    >>> answer = solve(shares, cost={"b": 1})
    >>> dict(answer.loads), answer.verify()
    ({'a': 5, 'b': 1, 'c': 2}, True)
    """
    if not isinstance(polyhedron, Polyhedron | Intersection):
        raise InputError(f"solve takes a BasePolyhedron, a GeneralizedPolymatroid or `A & B`, not {polyhedron!r}")
    if method not in ("auto", *METHODS):
        raise InputError(f"method is {method!r}; choose from {', '.join(map(repr, ['auto', *METHODS]))}")
    if objective not in OBJECTIVES:
        raise InputError(f"objective is {objective!r}; choose 'dec-min' or 'inc-max'")
    if method != "auto" and (size is not None or isinstance(polyhedron, Intersection)):
        raise InputError(f"{'an intersection' if size is None else 'size'} needs method='auto', not {method!r}")
    if isinstance(polyhedron, Intersection):
        common: ElementResult = wiring.solve_intersection(
            polyhedron, on=on, cost=cost, size=size, objective=objective, fractional=fractional
        )
        return common
    index = polyhedron._index
    fair = sorted(index.values() if on is None else as_subset(index, on, "on"))
    sizes = None if size is None else as_sizes(index, size) + [1] * polyhedron._hidden
    costs = None if cost is None else polyhedron._read_costs(cost, "cost")
    goal = Evenness(sizes, costs, objective == "inc-max", bool(fractional))
    return find_best(polyhedron, fair, goal, method)


def find_best(polyhedron: Polyhedron, fair: list[int], goal: Evenness, method: str) -> PolyhedronResult:
    oracle = polyhedron._oracle
    if method == "auto" and 0 < len(fair) == len(oracle.ground) and (network := as_network(oracle)):
        return solve_network(polyhedron, network, goal)
    return PolyhedronResult(polyhedron, _fairest(oracle, fair, goal, method), fair, goal)


def _fairest(oracle: Oracle, fair: list[int], goal: Evenness, method: str) -> Optimum:
    """The best member. The fair elements get their least total under dec-min, and their most under inc-max."""
    checkpoint()
    oracle.prepare()
    others = dearest_first(goal.costs or [0] * len(oracle.ground), oracle.everything.difference(fair))
    before, after = (others, []) if goal.inc_max else ([], others)
    blocks = [block for block in [*before, fair, *after] if block]
    require_bounded(oracle, blocks, fair, goal)
    if method == "auto" or not fair:
        return decompose(oracle, blocks, goal)
    point, _ = found = decompose(oracle, before, goal)
    below = EMPTY.union(*before)
    parts = METHODS[method](oracle, below, fair, point)
    if goal.costs or goal.fractional:  # both are settled within the parts of the canonical partition
        whole = Optimum(point, found.blocks + parts)
        highest = highest_ratios(oracle, whole, fair, replace(goal, fractional=False))
        canonical = [part for _, part in levels_by_position(highest)]
        return decompose(oracle, [*found.blocks, *canonical, *after], goal)
    rest = decompose(oracle, after, goal, below=below.union(fair))
    return Optimum([a + b for a, b in zip(point, rest.point, strict=True)], found.blocks + parts + rest.blocks)
