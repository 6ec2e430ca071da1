"""The definitions of base polyhedra, each with its check that a point is a member and that certain sets are tight.

A bare function can only be sampled, so beyond a few elements the check takes on trust that it is supermodular or
submodular, as its author said.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, chain, combinations
from typing import Any, Protocol, TypeAlias

import numpy as np

from decmin.certify.envelope import require
from decmin.certify.fields import number_from_json, read_subset, whole_from_json
from decmin.core.exact import Number, exact_array
from decmin.model.network import Network

Subset: TypeAlias = frozenset[int]
Point: TypeAlias = Sequence[Number]
Evidence: TypeAlias = Mapping[str, Any]

EMPTY: Subset = frozenset()
_ALL_SETS = 10  # elements, up to which a user's function is also read on every set
_MOST_TRIED = 18  # elements, beyond which a bound needs a proof


class Rules(Protocol):
    """The definition of a base polyhedron on `count` numbered elements."""

    @property
    def count(self) -> int: ...

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        """Raise CertificateError unless the point is a member, and no member gives a set in `tight` less."""


def lower_bounds(ground: Sequence[Hashable], function: Any, submodular: bool) -> Callable[[Subset], Any]:
    """The lower bound on each set: a supermodular function itself, or what a submodular one leaves for the set."""
    if not submodular:
        return lambda subset: exact_value(function, ground, subset)
    everything = frozenset(range(len(ground)))
    total = exact_value(function, ground, everything)

    def left_over(subset: Subset) -> Any:
        rest = exact_value(function, ground, everything - subset)
        return -rest if isinstance(rest, float) else total - rest

    return left_over


@dataclass(frozen=True)
class Function:
    """`x(X) >= least(X)` for a supermodular function. `closures` are given where they are part of its definition.

    If its values are `whole`, a bound on them may be rounded down.
    """

    count: int
    least: Callable[[Subset], Any]
    closures: Sequence[Subset] | None = None
    whole: bool = True

    def value(self, subset: Subset) -> Any:
        allowed = not self.closures or all(self.closures[s] <= subset for s in subset)
        return self.least(subset) if allowed else -math.inf

    def check(self, point: Point, tight: Sequence[Subset], evidence: Evidence) -> None:
        blocks = read_blocks(evidence["blocks"], self.count)
        prefixes, needs = prefixes_of(blocks), self.needs(evidence)
        for subset in {*tight, *prefixes}:
            require(self.value(subset) == total_on(point, subset), "a set of the chain is not tight")
        # With the chain tight, supermodularity leaves only the sets between two neighbours to be bounded.
        for below, block, proof in zip(prefixes[:-1], blocks, evidence["bounds"], strict=True):
            require(self.most(point, below, block, proof, needs) <= 0, "the point is not shown to be a member")
        if self.count <= _ALL_SETS and self.closures is None:
            require(self.most(point, EMPTY, range(self.count), None, needs) <= 0, "the point is not a member")

    def most(self, point: Point, inside: Subset, free: Sequence[int], proof: Any, needs: Sequence[Subset]) -> Any:
        """An upper bound on `least(X) - point(X)` over the sets made of `inside` and some of `free`."""
        allowed, bottom = inside.union(free), inside.union(*(needs[s] for s in inside))
        if not bottom <= allowed:
            return -math.inf
        free = sorted(s for s in allowed - bottom if needs[s] <= allowed)
        if proof is None:
            values = ((self.value(subset), subset) for subset in map(bottom.union, _subsets(free)))
            return max((v - total_on(point, subset) for v, subset in values if v > -math.inf), default=-math.inf)
        weights = [whole_from_json(weight) for weight in proof["weights"]]
        ceilings = {s: whole_from_json(ceiling) for s, ceiling in proof["ceilings"]}
        require(all(weight >= 0 for weight in weights) and any(weights), "the weights are not convex")
        self._check_ceilings(ceilings, bottom, free, needs)
        mix: dict[int, Number] = dict.fromkeys(free, 0)
        for order, weight in zip(proof["orders"], weights, strict=True):
            require(sorted(order) == free, "an order does not list each element once")
            for s, entry in self._greedy_vertex(order, bottom, ceilings, needs):
                mix[s] += weight * entry
        excess = Fraction(sum(max(0, mix[s] - sum(weights) * point[s]) for s in free), sum(weights))
        if self.whole:
            scale = math.lcm(*(point[s].denominator for s in free))  # no set can gain less than 1 / scale
            excess = Fraction(math.floor(excess * scale), scale)
        return self._finite(bottom) - total_on(point, bottom) + excess

    def needs(self, evidence: Evidence) -> Sequence[Subset]:
        """For each element, a set that every finite set with that element holds too."""
        if self.closures or not evidence.get("closures"):
            return self.closures or [frozenset([s]) for s in range(self.count)]
        needs = [read_subset(closure, self.count) for closure in evidence["closures"]]
        require(len(needs) == self.count, "an element has no closure")
        require(all(s in own and all(needs[t] <= own for t in own) for s, own in enumerate(needs)), "a closure is open")
        blocks = {own: frozenset(s for s in own if needs[s] == own) for own in set(needs)}
        for own, block in blocks.items():
            parts = (own - block | part for part in _subsets(sorted(block)) if EMPTY < part < block)
            smaller = chain(parts, (own - other for key, other in blocks.items() if key < own))
            require(self._closed(own) and not any(map(self._closed, smaller)), "a closure is not the smallest")
        return needs

    def check_ends(self, bottom: Subset, top: Subset, needs: Sequence[Subset]) -> None:
        """Check that every finite set lies between two sets, where the empty set or the whole is infinite."""
        everything = frozenset(range(self.count))
        if bottom:
            require(self.value(EMPTY) == -math.inf and all(bottom <= own for own in needs), "the bottom is too high")
        if top != everything:
            closed = all(needs[s] == everything for s in everything - top)
            require(self.value(everything) == -math.inf and closed, "the top is too low")

    def _check_ceilings(
        self, ceilings: Mapping[int, int], bottom: Subset, free: Sequence[int], needs: Sequence[Subset]
    ) -> None:
        """A ceiling is the price of borrowing an element. It must cover the most that the element can add."""
        top = bottom.union(free)
        for s in ceilings:
            above = {t for t in free if s in needs[t]}
            block = above & needs[s]
            marginal = self._finite(top - above | block) - self._finite(top - above)
            require(sum(ceilings[t] for t in block) >= marginal, "a ceiling is too low")

    def _greedy_vertex(
        self, order: Sequence[int], bottom: Subset, ceilings: Mapping[int, int], needs: Sequence[Subset]
    ) -> Iterator[tuple[int, Number]]:
        """What each element adds to those before it. A set borrows what it lacks to be finite."""
        held, debt = bottom, 0
        before = self._finite(bottom)
        for s in order:
            debt += sum(ceilings[t] for t in needs[s] - held - {s})
            if s in held:
                debt -= ceilings[s]
            held |= needs[s]
            value = self._finite(held) - debt
            yield s, value - before
            before = value

    def _closed(self, subset: Subset) -> bool:
        return len(subset) in (0, self.count) or bool(self.value(subset) > -math.inf)

    def _finite(self, subset: Subset) -> Any:
        require(not isinstance(value := self.value(subset), float), "the proof passes through an infinite value")
        require(not self.whole or value.denominator == 1, "the function has a value that is not whole")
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
            require(binding and self.function.value(wall) == total_on(point, wall), "a separating set is not tight")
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
        flow = exact_array(read_point(evidence["flow"], len(network.tail)))
        require(not network.arcs.excludes(flow).any(), "a flow is out of bounds")
        require(network.flow(flow).loads.tolist() == list(point), "the flow does not leave these loads")
        rises, falls = network.arcs.can_rise(flow), network.arcs.can_fall(flow)
        for subset in tight:
            inside = np.isin(np.arange(self.count), list(subset))
            tails, heads = inside[network.tail], inside[network.head]
            require(not (rises & tails & ~heads | falls & heads & ~tails).any(), "load may leave a set of the chain")


def exact_value(function: Any, ground: Sequence[Hashable], subset: Subset) -> Any:
    value = function(frozenset(ground[s] for s in subset))
    if value in (math.inf, -math.inf):
        return float(value)
    return int(value) if int(value) == value else Fraction(value)


def whole_value(function: Any, ground: Sequence[Hashable], subset: Subset) -> Any:
    value = exact_value(function, ground, subset)
    require(not isinstance(value, Fraction), "the function has a value that is not whole")
    return value


def read_point(cells: Sequence[Any], count: int) -> list[Number]:
    require(isinstance(cells, list) and len(cells) == count, "a vector is malformed")
    return [number_from_json(cell) for cell in cells]


def read_blocks(blocks: Sequence[Sequence[int]], count: int) -> Sequence[Sequence[int]]:
    listed = list(chain(*blocks))
    require(all(blocks) and len(listed) == len(read_subset(listed, count)) == count, "the blocks are not a partition")
    return blocks


def prefixes_of(blocks: Sequence[Sequence[int]]) -> list[Subset]:
    return list(accumulate(blocks, frozenset.union, initial=EMPTY))


def _subsets(elements: Sequence[int]) -> Iterator[Subset]:
    require(len(elements) <= _MOST_TRIED, "a bound on too many sets comes without a proof")
    return (frozenset(part) for size in range(len(elements) + 1) for part in combinations(elements, size))


def total_on(point: Point, subset: Iterable[int]) -> Number:
    return sum(point[s] for s in subset)
