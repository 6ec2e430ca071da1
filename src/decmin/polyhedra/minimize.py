"""Submodular function minimization, with both extreme minimizers and a proof."""

import math
from collections.abc import Hashable, Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from decmin.certify.polyhedra.claims import check_minimum
from decmin.core.clock import ProgressCallback, timed
from decmin.errors import InputError
from decmin.polyhedra.oracles.functions import FunctionOracle, Pairs, SetFunction
from decmin.polyhedra.oracles.oracle import EMPTY
from decmin.polyhedra.oracles.proofs import document
from decmin.polyhedra.oracles.rings import Subset, closure


@dataclass(frozen=True)
class Minimum:
    """What `minimize_submodular` returns.

    Attributes
    ----------
    value : int
        The least value of the function.
    smallest, largest : frozenset
        Two minimizers, between which all the others lie.

    Examples
    --------
    >>> best = minimize_submodular("ab", lambda chosen: -1 if "a" in chosen else 0)
    >>> best.value, sorted(best.smallest), sorted(best.largest)
    (-1, ['a'], ['a', 'b'])
    """

    value: int
    smallest: frozenset[Hashable]
    largest: frozenset[Hashable]
    _certificate: dict[str, Any] = field(repr=False, compare=False)
    _oracle: FunctionOracle = field(repr=False, compare=False)

    @property
    def certificate(self) -> dict[str, Any]:
        """The proof as plain JSON data."""
        return deepcopy(self._certificate)

    def verify(self) -> bool:
        """Check the certificate against the function: return True, or raise `CertificateError`."""
        oracle = self._oracle
        return check_minimum(self.certificate, oracle.ground, oracle.function, oracle.declared_closures())


@timed
def minimize_submodular(
    ground: Iterable[Hashable],
    f: SetFunction,
    *,
    requires: Pairs | None = None,
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> Minimum:
    """Minimize a submodular function exactly.

    Parameters
    ----------
    ground : collection of labels
    f : function
        It maps a frozenset of elements to a whole number of any size, or to `math.inf`.
    requires : pairs of elements, optional
        Each `(u, v)` confines the search to the sets that hold `v` whenever they hold `u`. `f` must be finite on those.
    time_limit, progress : optional
        As for `solve`.

    Returns
    -------
    Minimum

    Raises
    ------
    InputError
        If `f` is found not to be submodular, or is infinite everywhere.

    Notes
    -----
    The Fujishige-Wolfe algorithm runs in floats, and again in long decimals if floats cannot tell the sets apart. Its
    answer counts only once exact arithmetic confirms it. Failing that, Schrijver's strongly polynomial algorithm runs
    in whole numbers, with O(n^8) calls at worst. A typical function takes between n and n^2 calls for each minimizer.

    See Fujishige and Isotani, "A submodular function minimization algorithm based on the minimum-norm base", and
    Schrijver, "A combinatorial algorithm minimizing submodular functions in strongly polynomial time".

    Examples
    --------
    >>> prices = {"a": -3, "b": 0, "c": 1}
    >>> best = minimize_submodular("abc", lambda chosen: min(len(chosen), 1) * 2 + sum(prices[s] for s in chosen))
    >>> best.value, sorted(best.smallest), sorted(best.largest), best.verify()
    (-1, ['a'], ['a', 'b'], True)
    """
    oracle = FunctionOracle(ground, f, submodular=True, complemented=False, requires=requires)
    oracle.prepare()
    bottom, top = finite_ends(oracle)
    free, zero = sorted(top - bottom), [0] * len(oracle.ground)
    low = oracle.smallest_maximizer(zero, bottom, free)
    high = oracle.largest_maximizer(zero, bottom, low.order)
    if low.value != high.value or not low.subset <= high.subset:
        raise oracle.violation(low.subset, high.subset)
    sets = {"smallest": low.subset, "largest": high.subset, "bottom": bottom, "top": top}
    fields = {name: sorted(subset) for name, subset in sets.items()} | oracle.domain()
    bounds = {"smallest": low.proof, "largest": high.proof}
    certificate = document("submodular-minimum", "optimal", oracle.ground, value=-low.value, bounds=bounds, **fields)
    return Minimum(-low.value, oracle.labels(low.subset), oracle.labels(high.subset), certificate, oracle)


def finite_ends(oracle: FunctionOracle) -> tuple[Subset, Subset]:
    """The smallest and the largest set on which the function is finite."""
    bottom, top = EMPTY, oracle.everything
    owns = [closure(oracle.closures(), frozenset([s])) for s in sorted(top)]
    if oracle.least(bottom) == -math.inf:
        bottom = min(owns, key=len, default=EMPTY)
    if oracle.least(top) == -math.inf:
        top = frozenset(s for s in top if owns[s] != top)
    if oracle.least(bottom) == -math.inf:
        raise InputError("the function is infinite on every set, so no set is the best")
    if oracle.least(top) == -math.inf or not bottom <= top:
        raise oracle.not_closed(top)
    return bottom, top
