"""The checker of answers on base polyhedra. It calls the user's functions, and solves nothing.

Every claim comes down to one question, which the set's `Rules` answer: is a point a member, and are certain sets tight?
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

from decmin.certify.envelope import reading, require
from decmin.certify.fields import read_subset, whole_from_json
from decmin.certify.polyhedra.rules import (
    Bounded,
    Function,
    Point,
    Rules,
    Subset,
    prefixes_of,
    read_blocks,
    read_point,
    total_on,
    whole_value,
)
from decmin.core.exact import Number, ratio


def check_solution(certificate: Mapping[str, Any], rules: Rules) -> bool:
    """Check a member, and a chain of tight sets that blocks every move which would make it fairer or cheaper."""
    with reading(certificate, "base-polyhedron", "optimal"):
        require(certificate["objective"] in ("dec-min", "inc-max"), "the objective is unknown")
        loads, sizes, costs = (read_point(certificate[name], rules.count) for name in ("loads", "sizes", "costs"))
        fractional, inc_max = certificate["fractional"], certificate["objective"] == "inc-max"
        fair = read_subset(certificate["fair"], rules.count)
        require(all(size > 0 for size in sizes), "a size is not positive")
        require(fractional or all(load.denominator == 1 for load in loads), "a load is not whole")

        def worth(s: int, step: int) -> tuple[Number, ...]:
            """The rank of an element's last unit (step 0) or of its next (step 1)."""
            if s not in fair:
                return _apart(costs[s], inc_max)
            if fractional:
                return (0, ratio(loads[s], sizes[s]))
            before, after = ratio(loads[s] + step - 1, sizes[s]), ratio(loads[s] + step, sizes[s])
            return (0, before, -after, costs[s]) if inc_max else (0, after, -before, costs[s])

        blocks = read_blocks(certificate["blocks"], rules.count)
        cheapest = accumulate((min(worth(s, 1) for s in block) for block in blocks), min)
        for block, room in zip(blocks, cheapest, strict=True):
            require(max(worth(s, 0) for s in block) <= room, "the chain does not block a move that would help")
        rules.check(loads, prefixes_of(blocks)[1:], certificate["evidence"])
    return True


def check_outside_box(certificate: Mapping[str, Any], rules: Bounded) -> bool:
    """Check that a set needs more than its upper bounds allow, or leaves too little for the others' lower bounds."""
    with reading(certificate, "empty-box", "infeasible"):
        point, subset = read_point(certificate["point"], rules.count), read_subset(certificate["tight"], rules.count)
        rules.inner.check(point, [subset], certificate["evidence"])
        others = set(range(rules.count)) - subset
        allowed, needed = [rules.upper[s] for s in subset], [rules.lower[s] for s in others]
        over = math.inf not in allowed and total_on(point, subset) > sum(allowed)
        require(over or (-math.inf not in needed and total_on(point, others) < sum(needed)), "the bounds can be met")
    return True


def check_no_common_point(certificate: Mapping[str, Any], first: Rules, second: Rules) -> bool:
    """Check that the least which `first` gives some set is above the most which `second` gives it."""
    with reading(certificate, "empty-intersection", "infeasible"):
        low, high = (read_point(point, first.count) for point in certificate["points"])
        subset = read_subset(certificate["subset"], first.count)
        first.check(low, [subset], certificate["evidence"][0])
        second.check(high, [frozenset(range(first.count)) - subset], certificate["evidence"][1])
        require(total_on(low, subset) > total_on(high, subset), "the two bounds on the set agree")
    return True


def check_unbounded(certificate: Mapping[str, Any], rules: Function, costs: Point, fair: Subset, inc_max: bool) -> bool:
    """Check that a set has no least total, and that the goal gains by any move of load out of it."""
    with reading(certificate, "unbounded-set", "unbounded"):
        subset = read_subset(certificate["subset"], rules.count)
        worth = [(0,) if s in fair else _apart(costs[s], inc_max) for s in range(rules.count)]
        inside, outside = ([worth[s] for s in side] for side in (subset, set(range(rules.count)) - subset))
        require(inside and outside and min(inside) > max(outside), "load may leave the set at no gain")
        require(rules.value(subset) == -math.inf, "the set has a least total")
    return True


def check_minimum(certificate: Mapping[str, Any], ground: Sequence[Hashable], function: Any, closures: Any) -> bool:
    """Check the minimum of a submodular function, and that two sets are its smallest and its largest minimizer."""
    with reading(certificate, "submodular-minimum", "optimal"):
        count = len(ground)
        rules = Function(count, lambda subset: -whole_value(function, ground, subset), closures)
        needs = rules.needs(certificate)
        bottom, top = (read_subset(certificate[end], count) for end in ("bottom", "top"))
        rules.check_ends(bottom, top, needs)
        value = whole_from_json(certificate["value"])
        for name, sign in (("smallest", 1), ("largest", -1)):
            subset = read_subset(certificate[name], count)
            require(rules.value(subset) == -value, f"the {name} set does not have the stated value")
            nudge = Fraction(sign, len(top - bottom) + 1)
            most = rules.most([nudge] * count, bottom, sorted(top - bottom), certificate["bounds"][name], needs)
            require(most <= rules.value(subset) - nudge * len(subset), f"the {name} minimizer is not proved")
    return True


def _apart(cost: Number, inc_max: bool) -> tuple[Number, ...]:
    """The rank of a unit at an element that is not fair. The ranks of all fair units begin with 0."""
    return 1 if inc_max else -1, cost
