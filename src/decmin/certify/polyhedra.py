"""The checker of answers on base polyhedra. It calls the user's functions, and solves nothing.

Every claim comes down to one question: is a point a member, and are certain sets tight at it? `Rules` answer that
from the definition of the set and from the evidence. A bare function can only be sampled, so beyond a few elements the
check takes on trust that it is supermodular or submodular, as its author said.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, chain, combinations
from typing import Any, Protocol, TypeAlias

import numpy as np

from decmin._exact import Number, exact_array, ratio
from decmin.certify.envelope import reading, require
from decmin.certify.fields import number_from_json, read_subset, whole_from_json
from decmin.model.network import Network

Subset: TypeAlias = frozenset[int]
Point: TypeAlias = Sequence[Number]
Evidence: TypeAlias = Mapping[str, Any]

KINDS = ("base-polyhedron", "empty-box", "empty-intersection", "unbounded-set", "submodular-minimum")

_EMPTY: Subset = frozenset()
_ALL_SETS = 10  # elements, up to which a user's function is also read on every set
_MOST_TRIED = 18  # elements, beyond which a bound needs a proof


class Rules(Protocol):
    """The definition of a base polyhedron on `count` numbered elements."""

    @property
    def count(self) -> int: ...

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        """Raise CertificateError unless the point is a member, and no member gives a set in `tight` less."""


def check_solution(certificate: Mapping[str, Any], rules: Rules) -> bool:
    """Check a member, and a chain of tight sets that blocks every move which would make it fairer or cheaper."""
    with reading(certificate, "base-polyhedron", "optimal"):
        require(certificate["objective"] in ("dec-min", "inc-max"), "the objective is unknown")
        loads, sizes, costs = (_numbers(certificate[name], rules.count) for name in ("loads", "sizes", "costs"))
        fractional, inc_max = certificate["fractional"], certificate["objective"] == "inc-max"
        fair = read_subset(certificate["fair"], rules.count)
        require(all(size > 0 for size in sizes), "a size is not positive")
        require(fractional or all(load.denominator == 1 for load in loads), "a load is not whole")

        def worth(s: int, step: int) -> tuple[Number, ...]:
            """The rank of an element's last unit (step 0) or of its next (step 1)."""
            if s not in fair:
                return (1 if inc_max else -1, costs[s])
            if fractional:
                return (0, ratio(loads[s], sizes[s]))
            before, after = ratio(loads[s] + step - 1, sizes[s]), ratio(loads[s] + step, sizes[s])
            return (0, before, -after, costs[s]) if inc_max else (0, after, -before, costs[s])

        blocks = _partition(certificate["blocks"], rules.count)
        cheapest = accumulate((min(worth(s, 1) for s in block) for block in blocks), min)
        for block, room in zip(blocks, cheapest, strict=True):
            require(max(worth(s, 0) for s in block) <= room, "the chain does not block a move that would help")
        rules.check(loads, _prefixes(blocks)[1:], certificate["evidence"])
    return True


def check_outside_box(certificate: Mapping[str, Any], rules: "Bounded") -> bool:
    """Check that a set needs more than its upper bounds allow, or leaves too little for the others' lower bounds."""
    with reading(certificate, "empty-box", "infeasible"):
        point, subset = _numbers(certificate["point"], rules.count), read_subset(certificate["tight"], rules.count)
        rules.inner.check(point, [subset], certificate["evidence"])
        others = set(range(rules.count)) - subset
        allowed, needed = [rules.upper[s] for s in subset], [rules.lower[s] for s in others]
        over = math.inf not in allowed and _total(point, subset) > sum(allowed)
        require(over or (-math.inf not in needed and _total(point, others) < sum(needed)), "the bounds can be met")
    return True


def check_no_common_point(certificate: Mapping[str, Any], first: Rules, second: Rules) -> bool:
    """Check that the least which `first` gives some set is above the most which `second` gives it."""
    with reading(certificate, "empty-intersection", "infeasible"):
        low, high = (_numbers(point, first.count) for point in certificate["points"])
        subset = read_subset(certificate["subset"], first.count)
        first.check(low, [subset], certificate["evidence"][0])
        second.check(high, [frozenset(range(first.count)) - subset], certificate["evidence"][1])
        require(_total(low, subset) > _total(high, subset), "the two bounds on the set agree")
    return True


def check_unbounded(certificate: Mapping[str, Any], rules: "Function") -> bool:
    """Check that a set has no least total."""
    with reading(certificate, "unbounded-set", "unbounded"):
        require(rules.value(read_subset(certificate["subset"], rules.count)) == -math.inf, "the set has a least total")
    return True


def check_minimum(certificate: Mapping[str, Any], ground: Sequence[Hashable], function: Any, closures: Any) -> bool:
    """Check the minimum of a submodular function, and that two sets are its smallest and its largest minimizer."""
    with reading(certificate, "submodular-minimum", "optimal"):
        count = len(ground)
        rules = Function(count, lambda subset: -_value(function, ground, subset), closures)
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


def lower_bounds(ground: Sequence[Hashable], function: Any, submodular: bool) -> Callable[[Subset], Any]:
    """The lower bound on each set: a supermodular function itself, or what a submodular one leaves for the set."""
    if not submodular:
        return lambda subset: _value(function, ground, subset)
    everything = frozenset(range(len(ground)))
    total = _value(function, ground, everything)
    return lambda subset: (
        -rest if isinstance(rest := _value(function, ground, everything - subset), float) else total - rest
    )


@dataclass(frozen=True)
class Function:
    """`x(X) >= least(X)` for a supermodular function. `closures` are given where they are part of its definition."""

    count: int
    least: Callable[[Subset], Any]
    closures: Sequence[Subset] | None = None

    def value(self, subset: Subset) -> Any:
        allowed = not self.closures or all(self.closures[s] <= subset for s in subset)
        return self.least(subset) if allowed else -math.inf

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        blocks = _partition(evidence["blocks"], self.count)
        prefixes, needs = _prefixes(blocks), self.needs(evidence)
        for subset in {*tight, *prefixes}:
            require(self.value(subset) == _total(point, subset), "a set of the chain is not tight")
        # With the chain tight, supermodularity leaves only the sets between two neighbours to be bounded.
        for below, block, proof in zip(prefixes[:-1], blocks, evidence["bounds"], strict=True):
            require(self.most(point, below, block, proof, needs) <= 0, "the point is not shown to be a member")
        if self.count <= _ALL_SETS and self.closures is None:
            require(self.most(point, _EMPTY, range(self.count), None, needs) <= 0, "the point is not a member")

    def most(self, point: Point, inside: Subset, free: Sequence[int], proof: Any, needs: Sequence[Subset]) -> Any:
        """An upper bound on `least(X) - point(X)` over the sets made of `inside` and some of `free`."""
        allowed, bottom = inside.union(free), inside.union(*(needs[s] for s in inside))
        if not bottom <= allowed:
            return -math.inf
        free = sorted(s for s in allowed - bottom if needs[s] <= allowed)
        if proof is None:
            values = ((self.value(subset), subset) for subset in map(bottom.union, _subsets(free)))
            return max((v - _total(point, subset) for v, subset in values if v > -math.inf), default=-math.inf)
        weights = [whole_from_json(weight) for weight in proof["weights"]]
        ceilings = {s: whole_from_json(ceiling) for s, ceiling in proof["ceilings"]}
        require(all(weight >= 0 for weight in weights) and any(weights), "the weights are not convex")
        top = bottom.union(free)
        for s in ceilings:
            above = {t for t in free if s in needs[t]}
            marginal = self._finite(top - above | (above & needs[s])) - self._finite(top - above)
            require(sum(ceilings[t] for t in above & needs[s]) >= marginal, "a ceiling is too low")
        mix = dict.fromkeys(free, 0)
        for order, weight in zip(proof["orders"], weights, strict=True):
            require(sorted(order) == free, "an order does not list each element once")
            held, before, debt = bottom, self._finite(bottom), 0
            for s in order:
                debt += sum(ceilings[t] for t in needs[s] - held - {s}) - (ceilings[s] if s in held else 0)
                held |= needs[s]
                value = self._finite(held) - debt
                mix[s] += weight * (value - before)
                before = value
        scale, weight = math.lcm(*(point[s].denominator for s in free)), sum(weights)
        excess = sum(max(0, mix[s] - weight * point[s]) for s in free)
        return self._finite(bottom) - _total(point, bottom) + Fraction(excess * scale // weight, scale)

    def needs(self, evidence: Evidence) -> Sequence[Subset]:
        """For each element, a set that every finite set with that element holds too."""
        if self.closures or not evidence.get("closures"):
            return self.closures or [frozenset([s]) for s in range(self.count)]
        needs = [read_subset(closure, self.count) for closure in evidence["closures"]]
        require(len(needs) == self.count, "an element has no closure")
        require(all(s in own and all(needs[t] <= own for t in own) for s, own in enumerate(needs)), "a closure is open")
        blocks = {own: frozenset(s for s in own if needs[s] == own) for own in set(needs)}
        for own, block in blocks.items():
            parts = (own - block | part for part in _subsets(sorted(block)) if _EMPTY < part < block)
            smaller = chain(parts, (own - other for key, other in blocks.items() if key < own))
            require(self._closed(own) and not any(map(self._closed, smaller)), "a closure is not the smallest")
        return needs

    def check_ends(self, bottom: Subset, top: Subset, needs: Sequence[Subset]) -> None:
        """Check that every finite set lies between two sets, where the empty set or the whole is infinite."""
        everything = frozenset(range(self.count))
        if bottom:
            require(self.value(_EMPTY) == -math.inf and all(bottom <= own for own in needs), "the bottom is too high")
        if top != everything:
            closed = all(needs[s] == everything for s in everything - top)
            require(self.value(everything) == -math.inf and closed, "the top is too low")

    def _closed(self, subset: Subset) -> bool:
        return len(subset) in (0, self.count) or bool(self.value(subset) > -math.inf)

    def _finite(self, subset: Subset) -> Any:
        require(not isinstance(value := self.value(subset), float), "the proof passes through an infinite value")
        return value


def crossing_families(count: int, held: Subset, missed: Subset) -> Iterator[tuple[Subset, range]]:
    """The proper non-empty sets, as families `(inside, free)` in each of which any two sets cross or nest.

    `held` or `missed` is `{0}` to ask only for the sets with, or without, the first element.
    """
    for s in range(1, count):
        if not missed:
            yield frozenset(range(s)), range(s + 1, count)
        if not held:
            yield frozenset([s]), range(s + 1, count)


@dataclass(frozen=True)
class Crossing:
    """`x(X) >= least(X)` for a crossing supermodular function, on the sets that `crossing_families` lists."""

    function: Function
    held: Subset
    missed: Subset

    @property
    def count(self) -> int:
        return self.function.count

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        everything, needs = frozenset(range(self.count)), self.function.needs({})
        require(sum(point) == self.function.value(everything), "the loads have the wrong total")
        families = crossing_families(self.count, self.held, self.missed)
        for (inside, free), proof in zip(families, evidence["bounds"], strict=True):
            require(self.function.most(point, inside, free, proof, needs) <= 0, "the point is not shown to be a member")
        reach = [everything] * self.count
        for wall in (read_subset(wall, self.count) for wall in evidence["walls"]):
            binding = self.held <= wall and not self.missed & wall
            require(binding and self.function.value(wall) == _total(point, wall), "a separating set is not tight")
            for s in wall:
                reach[s] &= wall
        require(all(reach[s] <= subset for subset in tight for s in subset), "load may leave a set of the chain")


@dataclass(frozen=True)
class Bounded:
    """The members of `inner` between two vectors."""

    inner: Rules
    lower: Sequence[Any]
    upper: Sequence[Any]

    @property
    def count(self) -> int:
        return len(self.lower)

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        require(all(self.lower[s] <= load <= self.upper[s] for s, load in enumerate(point)), "a load is out of bounds")
        supports = [read_subset(support, self.count) for support in evidence["supports"]]
        for subset, support in zip(tight, supports, strict=True):
            stuck = (point[s] == (self.lower if s in subset else self.upper)[s] for s in subset ^ support)
            require(all(stuck), "a set of the chain is not held up by the bounds")
        self.inner.check(point, supports, evidence["inner"])


@dataclass(frozen=True)
class Moved:
    """The points `sign * x + shift` for the members `x` of `inner`."""

    inner: Rules
    sign: int
    shift: Sequence[int]

    @property
    def count(self) -> int:
        return len(self.shift)

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        original = [self.sign * (load - shift) for load, shift in zip(point, self.shift, strict=True)]
        everything = frozenset(range(self.count))
        self.inner.check(original, tight if self.sign > 0 else [everything - subset for subset in tight], evidence)


@dataclass(frozen=True)
class Flows:
    """The loads that the flows of a network leave at its nodes."""

    network: Network

    @property
    def count(self) -> int:
        return self.network.nodes

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        network = self.network
        flow = exact_array(_numbers(evidence["flow"], len(network.tail)))
        require(not network.arcs.excludes(flow).any(), "a flow is out of bounds")
        require(network.flow(flow).loads.tolist() == list(point), "the flow does not leave these loads")
        rises, falls = network.arcs.can_rise(flow), network.arcs.can_fall(flow)
        for subset in tight:
            inside = np.isin(np.arange(self.count), list(subset))
            tails, heads = inside[network.tail], inside[network.head]
            require(not (rises & tails & ~heads | falls & heads & ~tails).any(), "load may leave a set of the chain")


def _value(function: Any, ground: Sequence[Hashable], subset: Subset) -> Any:
    value = function(frozenset(ground[s] for s in subset))
    if value in (math.inf, -math.inf):
        return float(value)
    require(int(value) == value, "the function has a value that is not whole")
    return int(value)


def _numbers(cells: Sequence[Any], count: int) -> list[Number]:
    require(isinstance(cells, list) and len(cells) == count, "a vector is malformed")
    return [number_from_json(cell) for cell in cells]


def _partition(blocks: Sequence[Sequence[int]], count: int) -> Sequence[Sequence[int]]:
    listed = list(chain(*blocks))
    require(all(blocks) and len(listed) == len(read_subset(listed, count)) == count, "the blocks are not a partition")
    return blocks


def _prefixes(blocks: Sequence[Sequence[int]]) -> list[Subset]:
    return list(accumulate(blocks, frozenset.union, initial=_EMPTY))


def _subsets(elements: Sequence[int]) -> Iterator[Subset]:
    require(len(elements) <= _MOST_TRIED, "a bound on too many sets comes without a proof")
    return (frozenset(part) for size in range(len(elements) + 1) for part in combinations(elements, size))


def _total(point: Point, subset: Iterable[int]) -> Number:
    return sum(point[s] for s in subset)
