"""The sum of two M-convex functions: its minimum, and the affine function between one and minus the other."""

from decmin.baseflows.engine.solver import solve
from decmin.baseflows.functions.mconvex import MConvexFunction, as_part
from decmin.baseflows.functions.results import Minimizer, Separator
from decmin.baseflows.pairs import link_parts, require_optimal
from decmin.certify.baseflows.convex import Convex
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import simplest
from decmin.core.words import spelled
from decmin.errors import InfeasibleError, InputError
from decmin.model.goals import Potential
from decmin.results.frozen import FrozenDict
from decmin.tables.vectors import positions


@timed
def minimize_sum(
    first: MConvexFunction,
    second: MConvexFunction,
    *,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Minimizer:
    """Minimize the sum of two M-convex functions, with the prices that split it in two.

    Parameters
    ----------
    first, second : MConvexFunction
        On one ground set. For two from `MConvexFunction.from_matroid`, this is valuated matroid intersection.
    time_limit, progress
        As for `decmin.flow`.

    Returns
    -------
    Minimizer

    Raises
    ------
    InfeasibleError
        If the two are nowhere both finite. Its `witness` is a set to which one gives more than the other can.
    UnboundedError
        If the sum falls without end.

    Notes
    -----
    It takes one flow on 2n nodes. See Murota, "Submodular flow problem with a nonseparable cost function", Theorem 4.1.

    Examples
    --------
    >>> left = MConvexFunction("ab", lambda x: x[0] ** 2, (0, 4))
    >>> right = MConvexFunction("ab", lambda x: 3 * x[1] ** 2, (4, 0))
    >>> best = minimize_sum(left, right)
    >>> best.point, best.value
    ({'a': 3, 'b': 1}, 12)
    """
    if not (isinstance(first, MConvexFunction) and isinstance(second, MConvexFunction)):
        raise InputError("both functions must be an MConvexFunction")
    if lone := set(first.ground) ^ set(second.ground):
        raise InputError(f"the functions need one ground set, and only one of them has {min(lone, key=repr)!r}")
    index = positions(first.ground)
    giver, taker = (as_part(function, [index[label] for label in function.ground]) for function in (first, second))
    goal = Convex("cost", [0] * (3 * len(index)), {})  # for each element an arc, and the loads of its two ends
    answer = solve(link_parts(giver, taker, [goal]))
    require_optimal(answer, first.ground)
    proof = answer.proofs[0]
    assert isinstance(proof, Potential)
    point = FrozenDict(zip(first.ground, answer.supplies, strict=False))
    prices = FrozenDict(zip(first.ground, proof.values.tolist(), strict=False))
    return Minimizer(point, answer.cost(goal), prices, answer)


@timed
def separate(
    convex: MConvexFunction,
    negated_concave: MConvexFunction,
    *,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Separator:
    """Find an affine function `h` with `-negated_concave(x) <= h(x) <= convex(x)` at every whole point.

    Parameters
    ----------
    convex, negated_concave : MConvexFunction
        On one ground set, and both finite at some point.
    time_limit, progress
        As for `decmin.flow`.

    Returns
    -------
    Separator
        It is whole if the functions are.

    Raises
    ------
    InfeasibleError
        If the concave function rises above the convex one. Its `witness` is the point where it does so most.

    Notes
    -----
    It takes one `minimize_sum`. See Murota, "Submodular flow problem with a nonseparable cost function", Theorem 4.2.

    Examples
    --------
    >>> bowl = MConvexFunction("ab", lambda x: x[0] ** 2, (0, 0))
    >>> dome = MConvexFunction("ab", lambda x: (x[0] - 4) ** 2 - 8, (0, 0))
    >>> separate(bowl, dome).point
    {'a': 2, 'b': -2}
    """
    best = minimize_sum(convex, negated_concave)
    if best.value < 0:
        message = f"nothing separates them: the concave function is {spelled(-best.value)} above the convex one at"
        raise InfeasibleError(f"{message} {best.point}", best.point, best)
    worth = sum(best.prices[label] * load for label, load in best.point.items())
    return Separator(simplest(convex(best.point) - worth), best.prices, best.point, best)
