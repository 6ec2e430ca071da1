"""What the bounds on one sum of pairs imply for another sum of the same pairs.

A flow can bound only plain sums of what flows. Say a rule bounds `sum(a * x)` by `B`, and pair `i` carries `u[i] *
x[i]`. For any factor `f`, `sum(u * x)` is `f * sum(a * x) + sum((u - f * a) * x)`. The first part is bounded by `f *
B`, and the second by the pairs' own bounds. The best factor is `u[j] / a[j]` for some entry `j`, the *pivot*, but any
is sound. So "at most 48 hours" with shifts of 8 or more implies at most 6 shifts, and a need of 2 on a 12-hour shift,
24 hours.
"""

import numpy as np

from decmin.core.exact import (
    Array,
    Bounds,
    add,
    all_equal,
    compact,
    exact_array,
    negated,
    product,
    ratio,
    subtract,
)
from decmin.model.network import Box
from decmin.model.rules.sums import Constraint


def implied_bounds(
    constraint: Constraint, carried: Array, pivots: tuple[Array, Array], pairs: tuple[Array, Array], whole: bool
) -> Box:
    """Bounds on each row's sum of `carried * x`.

    The constraint has only positive weights, on pairs. `pivots` has an entry of each row, or -1, for the lower and for
    the upper bound, and `pairs` has the pairs' bounds.
    """
    lower = _implied_upper(constraint, negated(carried), pivots[0], pairs, whole).mapped(-1)
    upper = _implied_upper(constraint, carried, pivots[1], pairs, whole)
    box = Box(lower, upper)
    # A network takes no empty box, and a weaker bound is as sound.
    box = box.capped(box.is_empty(), lower=upper.values)
    # A row with no entries is 0 in any units, so if its own bounds exclude 0, it is enough that these do.
    empty = np.diff(constraint.sums.starts) == 0
    hopeless = empty & (constraint.distances(np.zeros(len(empty), np.int64)) > 0)
    return box.capped(hopeless, lower=np.ones(len(empty), np.int64))


def hull(constraint: Constraint) -> Box:
    """The bounds, widened to hold 0 where that is allowed."""
    box, zero = constraint.bounds, np.zeros(constraint.sums.rows, np.int64)
    box = box.capped(constraint.or_zero & ~box.can_fall(zero), lower=zero)
    return box.capped(constraint.or_zero & ~box.can_rise(zero), upper=zero)


def _implied_upper(
    constraint: Constraint, carried: Array, pivots: Array, pairs: tuple[Array, Array], whole: bool
) -> Bounds:
    sums, (lower, upper) = constraint.sums, hull(constraint)
    if not len(sums.row):
        return Bounds.repeated(None, sums.rows)
    # The factor of each row is top / bottom.
    top, bottom = carried[sums.variable[pivots]], sums.weight[pivots]
    most = product(top, np.where(top > 0, upper.values, lower.values))
    if not (all_equal(carried) and all_equal(sums.weight)):  # otherwise there is no rest
        rest = subtract(product(carried[sums.variable], bottom[sums.row]), product(sums.weight, top[sums.row]))
        most = add(most, sums._replace(weight=rest).extremes(*pairs)[1])
    absent = (pivots < 0) | np.where(top > 0, upper.absent, lower.absent)
    if whole:
        return Bounds(compact(most // bottom), absent)
    return Bounds(exact_array(map(ratio, most.tolist(), bottom.tolist())), absent)
