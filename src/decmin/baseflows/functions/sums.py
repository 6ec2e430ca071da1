"""The sum of two M-convex functions: its minimum, and the affine function between one and minus the other."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from decmin.baseflows.engine.pairs import paired, require_optimal
from decmin.baseflows.engine.solver import Convex, solve
from decmin.baseflows.functions.mconvex import MConvexFunction, Minimizer
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import Number, simplest
from decmin.core.words import spelled
from decmin.errors import CertificateError, InfeasibleError, InputError
from decmin.model.goals import Potential
from decmin.results.frozen import FrozenDict


@timed
def minimize_sum(
    first: MConvexFunction,
    second: MConvexFunction,
    *,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Minimizer:
    """Minimize the sum of two M-convex functions on one ground set, with the prices that split it in two.

    For two functions from `MConvexFunction.from_matroid`, this is valuated matroid intersection. It takes one flow on
    2n nodes. `InfeasibleError` names a set that shows that the two are nowhere both finite.

    Reference: Murota, "Submodular flow problem with a nonseparable cost function", Theorem 4.1.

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
    count = len(first.ground)
    goal = Convex("cost", [0] * (3 * count), {})
    parts = first._part(range(count)), second._part([first._index[label] for label in second.ground])
    require_optimal(answer := solve(paired(*parts, [goal])), first.ground)
    proof = answer.proofs[0]
    assert isinstance(proof, Potential)
    point, prices = (FrozenDict(zip(first.ground, v, strict=False)) for v in (answer.supplies, proof.values.tolist()))
    return Minimizer(point, answer.cost(goal), prices, answer)


@dataclass(frozen=True)
class Separator:
    """The affine function `constant + sum(prices[s] * x[s])`. It touches the convex function at `point`."""

    constant: Number
    prices: Mapping[Hashable, Number]
    point: Mapping[Hashable, int]
    _minimum: Minimizer = field(repr=False, compare=False)

    @property
    def certificate(self) -> dict[str, Any]:
        return self._minimum.certificate

    def verify(self) -> bool:
        """Check the prices against both functions, and the constant at the point where they come closest."""
        answer = self._minimum._answer
        above, negated = (part.function(tuple(answer.point(part))) for part in answer.problem.parts if part.function)
        here = self.constant + sum(self.prices[label] * load for label, load in self._minimum.point.items())
        if self.prices != self._minimum.prices or not -negated <= here <= above:
            raise CertificateError("the affine function does not lie between the two")
        return answer.verify()


@timed
def separate(
    convex: MConvexFunction,
    negated_concave: MConvexFunction,
    *,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Separator:
    """Find an affine function `h` with `-negated_concave(x) <= h(x) <= convex(x)` at every whole point.

    It is whole if the functions are. They must both be finite at some point. If the concave one rises above the convex
    one, the `witness` of `InfeasibleError` is the point where it does so most. It takes one `minimize_sum`.

    Reference: Murota, "Submodular flow problem with a nonseparable cost function", Theorem 4.2.

    Examples
    --------
    >>> bowl = MConvexFunction("ab", lambda x: x[0] ** 2, (0, 0))
    >>> dome = MConvexFunction("ab", lambda x: (x[0] - 4) ** 2 - 8, (0, 0))
    >>> separate(bowl, dome).point
    {'a': 2, 'b': -2}
    """
    best = minimize_sum(convex, negated_concave, time_limit=time_limit, progress=progress)
    if best.value < 0:
        message = f"nothing separates them: the concave function is {spelled(-best.value)} above the convex one at"
        raise InfeasibleError(f"{message} {best.point}", best.point, best)
    worth = sum(best.prices[label] * load for label, load in best.point.items())
    return Separator(simplest(convex._function(tuple(best.point.values())) - worth), best.prices, best.point, best)
