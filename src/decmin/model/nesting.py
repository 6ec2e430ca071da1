"""Groups of pairs as two nested families, which is exactly what a flow can express.

Two groups cross if they share a pair and neither holds the other. Groups that cross must go to different sides: flow
comes down the tree of one side, over the pairs, and up the tree of the other.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from decmin.core.exact import Array


class Family(NamedTuple):
    """Disjoint groups. `group[i]` is the group of pair `i`, or -1."""

    group: Array
    groups: int
    receives: bool  # the side that its groups take where they have a choice


class Forest(NamedTuple):
    """The groups of all families, numbered in order. -1 stands for no group."""

    receives: Array  # each group's side
    parent: Array  # the next larger group on that side
    giver: Array  # each pair's smallest group on the giving side
    receiver: Array


class CrossingError(Exception):
    """The groups do not fit on two sides. Any arguments name two that cross."""


class Nesting:
    """Families that are gathered one by one, for as long as they fit on two sides. Only the `used` pairs count."""

    def __init__(self, used: Array) -> None:
        self.pairs, self._used = len(used), used
        self._groups: list[Array] = []
        self._size = self._ones = self._others = np.zeros(0, np.int64)

    def try_add(self, group: Array, groups: int) -> bool:
        """Adds a family, given each pair's group in it or -1, if `nest` can still take them all."""
        group = group[self._used].astype(np.int64)
        size = np.concatenate([self._size, np.bincount(group[group >= 0], minlength=groups)])
        group = np.where(group < 0, -1, group + len(self._size))
        crossings = [_crossings([earlier, group], size) for earlier in self._groups]
        ones = np.concatenate([self._ones, *(one for one, _ in crossings)])
        others = np.concatenate([self._others, *(other for _, other in crossings)])
        if len(ones) and len(self._groups) > 1:  # two families always fit
            component = _double_cover(ones, others, len(size))
            if (component[: len(size)] == component[len(size) :]).any():
                return False
        self._groups.append(group)
        self._size, self._ones, self._others = size, ones, others
        return True


def nest(families: Sequence[Family]) -> Forest:
    """Earlier families get their preferred side first, and are the parents among equal groups."""
    first = np.cumsum([0, *(family.groups for family in families)])
    groups = [np.where(f.group < 0, -1, f.group + start) for f, start in zip(families, first, strict=False)]
    size = np.concatenate([np.bincount(f.group[f.group >= 0], minlength=f.groups) for f in families])
    preferred = np.concatenate([np.full(family.groups, family.receives) for family in families])
    receives = _sides(_crossings(groups, size), preferred)

    # Each pair lists its groups on one side from the smallest up, and each group's parent is the next in that list.
    count = len(size)
    order = np.append(np.lexsort((-np.arange(count), size)), -1)
    place = np.append(np.argsort(order[:-1]), count)
    parent = np.full(count + 1, -1, np.int32)
    sample = np.zeros(count + 1, np.intp)  # one pair of each group; all its pairs agree on its parent
    for group in groups:
        sample[group] = np.arange(len(group))
    sample = sample[:-1][size > 0]
    smallest = []
    for side in (False, True):
        on_side = np.where(np.append(receives == side, False), place, count).astype(np.int32)
        chain = order[np.sort(np.stack([on_side[group[sample]] for group in groups], axis=1), axis=1)]
        for below, above in pairwise(chain.T):
            parent[below] = above
        smallest.append(order.astype(np.int32)[reduce(np.minimum, [on_side[group] for group in groups])])
    return Forest(receives, parent[:-1], *smallest)


def _crossings(groups: list[Array], size: Array) -> tuple[Array, Array]:
    """The groups that cross, once for each pair that they share."""
    ones, others = [], []
    for left, right in combinations(groups, 2):
        cross = _is_divided(left, right, len(size))[left] & _is_divided(right, left, len(size))[right]
        ones.append(left[cross])
        others.append(right[cross])
    return np.concatenate(ones), np.concatenate(others)


def _is_divided(group: Array, other: Array, count: int) -> Array:
    """For each group, whether its pairs differ in the other family. A last entry, for no group, is false."""
    sample = np.zeros(count + 1, other.dtype)
    sample[group] = other
    divided = np.zeros(count + 1, bool)
    divided[group[sample[group] != other]] = True
    divided[-1] = False
    return divided


def _double_cover(one: Array, other: Array, count: int) -> Array:
    """The components of the graph of crossings, with a copy of each group for each side."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    # A few crossings of each group mostly join all that the others would, so those come in only where they do not.
    component: Array = np.arange(2 * count)
    while len(one):
        sample = np.full((2, count), -1)
        sample[0, one] = sample[1, other] = np.arange(len(one))
        chosen = sample[sample >= 0]
        starts = np.concatenate([one[chosen], one[chosen] + count])
        ends = np.concatenate([other[chosen] + count, other[chosen]])
        links = np.ones(len(starts), bool), (component[starts], component[ends])
        component = connected_components(coo_array(links, shape=(2 * count, 2 * count)), directed=False)[1][component]
        apart = component[one] != component[count:][other]
        one, other = one[apart], other[apart]
    return component


def _sides(crossings: tuple[Array, Array], preferred: Array) -> Array:
    """Two-colours the groups. In each part that crossings join, the first group gets its preferred side."""
    count, (one, other) = len(preferred), crossings
    if not len(one):
        return preferred
    component = _double_cover(one, other, count)
    as_given, turned = component[:count], component[count:]
    if (as_given == turned).any():
        raise CrossingError
    _, first, part = np.unique(np.minimum(as_given, turned), return_index=True, return_inverse=True)
    leader = first[part]
    return preferred[leader] ^ (as_given != as_given[leader])  # type: ignore[no-any-return]
