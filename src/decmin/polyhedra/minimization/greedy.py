"""What the minimization algorithms share: greedy vertices, and convex combinations of them as proof.

All maximize a finite, supermodular *gain* on the subsets of `range(n)`, which is 0 on the empty set. A greedy
vertex `v` has `v(X) >= gain(X)` for every `X`, and so has any convex combination `y` of them. Hence no set gains more
than the positive entries of `y` add up to. If gains are whole, a set within less than 1 of that is a maximizer.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple, TypeAlias

Gains: TypeAlias = Callable[[Sequence[int]], list[int]]
"""Maps distinct elements to the gain of each non-empty prefix."""


class Vertex(NamedTuple):
    order: list[int]
    entries: list[int]


class ProvedMaximum(NamedTuple):
    """The first `length` elements of `order` are a maximizer, as the `vertices` with these whole `weights` show."""

    gain: int
    order: list[int]
    length: int
    vertices: list[Vertex]
    weights: list[int]


class ViolationError(Exception):
    """Two sets together gain more than their union and their intersection do."""

    def __init__(self, first: Sequence[int], second: Sequence[int]) -> None:
        self.sets = first, second


def greedy(gains: Gains, order: list[int]) -> Vertex:
    entries = [0] * len(order)
    before = 0
    for element, gain in zip(order, gains(order), strict=True):
        entries[element] = gain - before
        before = gain
    return Vertex(order, entries)


def prefix_sums(vertex: Vertex, order: Sequence[int]) -> list[int]:
    return list(accumulate(map(vertex.entries.__getitem__, order), initial=0))


def compare(gains: Gains, vertex: Vertex, other: Vertex) -> None:
    """Raise ViolationError if `vertex` gives some prefix of the other's order less than its gain."""
    pairs = zip(prefix_sums(vertex, other.order), prefix_sums(other, other.order), strict=True)
    short = next((count for count, (given, gain) in enumerate(pairs) if given < gain), None)
    if short is None:
        return
    # Some element adds more to the part of that prefix which precedes it than to all that precedes it.
    prefix = set(other.order[:short])
    inner = [element for element in vertex.order if element in prefix]
    values = [0, *gains(inner)]
    for place, element in enumerate(inner):
        if values[place + 1] - values[place] > vertex.entries[element]:
            raise ViolationError(inner[: place + 1], vertex.order[: vertex.order.index(element)])
