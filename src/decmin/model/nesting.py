"""Groups of pairs as two nested families, which is exactly what a flow can express.

Two groups cross if they share a pair and neither holds the other. Groups that cross must go to different sides: flow
comes down the tree of one side, over the pairs, and up the tree of the other.
"""

from collections.abc import Sequence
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
    smallest = []
    for side in (False, True):
        on_side = np.where(np.append(receives == side, False), place, count)
        chain = order[np.sort(np.stack([on_side[group] for group in groups], axis=1), axis=1)]
        for below, above in pairwise(chain.T):
            parent[below] = above
        smallest.append(chain[:, 0].astype(np.int32))
    return Forest(receives, parent[:-1], *smallest)


def _crossings(groups: list[Array], size: Array) -> tuple[Array, Array]:
    ones, others = [], []
    for left, right in combinations(groups, 2):
        both = (left >= 0) & (right >= 0)
        keys, shared = np.unique(left[both] * len(size) + right[both], return_counts=True)
        one, other = np.divmod(keys, max(len(size), 1))
        cross = shared < np.minimum(size[one], size[other])
        ones.append(one[cross])
        others.append(other[cross])
    return np.concatenate(ones), np.concatenate(others)


def _double_cover(one: Array, other: Array, count: int) -> Array:
    """The components of the graph of crossings, with a copy of each group for each side."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = np.concatenate([one, one + count]), np.concatenate([other + count, other])
    cover = coo_array((np.ones(2 * len(one), bool), ends), shape=(2 * count, 2 * count)).tocsr()
    return connected_components(cover, directed=False)[1]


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
