"""Groups of pairs as two nested families, which is exactly what a flow can express.

Two groups cross if they share a pair and neither holds the other. Groups that cross must go to different sides: flow
comes down the tree of one side, over the pairs, and up the tree of the other.

A pass over all pairs is slow. So each question is first put to two witnesses of each group, which mostly settle it.
"""

from collections.abc import Iterable, Sequence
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


class _Groups:
    """A family among others. Its arrays have a slot for each of its groups, after slot 0 for the pairs in none."""

    def __init__(self, group: Array, groups: int, start: int) -> None:
        self.slot = np.add(group, 1, dtype=np.intp)  # for each pair
        self.number = np.append(-1, np.arange(start, start + groups))  # among the groups of all families
        self.size = np.bincount(self.slot, minlength=groups + 1)
        self.size[0] = 0
        self.filled = np.flatnonzero(self.size)

        pairs = np.arange(len(group), dtype=np.int32)
        self.witnesses = np.zeros((2, len(self.size)), np.int32)  # any two pairs do; mostly the last and the first stay
        self.witnesses[0][self.slot] = pairs
        self.witnesses[1][self.slot[::-1]] = pairs[::-1]

    def divided_by(self, other: "_Groups") -> Array:
        """For each slot, whether it is a group whose pairs differ in the other family."""
        if not len(self.filled):
            return np.zeros(len(self.size), bool)
        seen = other.slot[self.witnesses]
        divided: Array = seen[0] != seen[1]
        if (~divided & (self.size > 1)).any():
            divided[self.slot[seen[0][self.slot] != other.slot]] = True
        divided[0] = False
        return divided


class _Overlap:
    """Two families. A pair makes its two groups cross if each is divided by the other's family."""

    def __init__(self, left: _Groups, right: _Groups) -> None:
        self._left, self._right = left, right
        self._left_divided, self._right_divided = left.divided_by(right), right.divided_by(left)

    def crossings(self, pairs: Array | slice) -> Array:
        """The groups that these pairs make cross, in two rows."""
        left, right = self._left.slot[pairs], self._right.slot[pairs]
        cross = self._left_divided[left] & self._right_divided[right]
        return np.stack([self._left.number[left[cross]], self._right.number[right[cross]]])

    @property
    def may_cross(self) -> bool:
        return bool(self._left_divided.any() and self._right_divided.any())

    def witnessed_crossings(self) -> Array:
        of_left, of_right = self._left.witnesses[0][self._left_divided], self._right.witnesses[0][self._right_divided]
        return self.crossings(np.concatenate([of_left, of_right]))

    def is_settled(self, component: Array) -> bool:
        """Whether all groups that could cross are already bound to opposite sides."""
        left = component[2 * self._left.number[self._left_divided]]
        right = component[2 * self._right.number[self._right_divided] + 1]
        return bool((left == right[0]).all() and (right == right[0]).all())


class Nesting:
    """Families that are gathered one by one, for as long as they fit on two sides. Only the `used` pairs count."""

    def __init__(self, used: Array) -> None:
        self.pairs, self._used = len(used), used
        self._families: list[_Groups] = []
        self._component = np.arange(0)

    def try_add(self, group: Array, groups: int) -> bool:
        """Adds a family, given each pair's group in it or -1, if `nest` can still take them all."""
        count = len(self._component) // 2
        family = _Groups(group[self._used], groups, count)
        component = np.append(self._component, np.arange(2 * count, 2 * (count + groups)))
        try:
            self._component = _bind_sides(component, [_Overlap(earlier, family) for earlier in self._families])
        except CrossingError:
            return False
        self._families.append(family)
        return True


def nest(families: Sequence[Family]) -> Forest:
    """Earlier families get their preferred side first, and are the parents among equal groups."""
    starts = np.cumsum([0, *(family.groups for family in families)]).tolist()
    count = starts.pop()
    indexed = [_Groups(family.group, family.groups, start) for family, start in zip(families, starts, strict=True)]
    component = _bind_sides(np.arange(2 * count), [_Overlap(left, right) for left, right in combinations(indexed, 2)])
    receives = _choose_sides(component, np.concatenate([np.full(one.groups, one.receives) for one in families]))

    # Each pair lists its groups on one side from the smallest up, and each group's parent is the next in that list.
    size = np.concatenate([family.size[1:] for family in indexed])
    order = np.append(np.lexsort((-np.arange(count), size)), -1).astype(np.int32)
    place = np.append(np.argsort(order[:-1]), count)
    sample = np.concatenate([family.witnesses[0][family.filled] for family in indexed])  # all pairs agree on a parent
    parent = np.full(count + 1, -1, np.int32)
    smallest = []
    for side in (False, True):
        on_side = np.where(np.append(receives == side, False), place, count).astype(np.int32)
        present = [family for family in indexed if (on_side[family.number] < count).any()] or indexed[:1]
        places = [on_side[family.number][family.slot] for family in present]
        chain = order[np.sort(np.stack([of_pairs[sample] for of_pairs in places]), axis=0)]
        for below, above in pairwise(chain):
            parent[below] = above
        smallest.append(order[reduce(np.minimum, places)])
    return Forest(receives, parent[:-1], *smallest)


def _bind_sides(component: Array, overlaps: list[_Overlap]) -> Array:
    """Adds what these families' crossings imply. Raises `CrossingError`.

    Entry `2g` stands for group `g` on one side, and `2g + 1` for it on the other. Those of one component imply each
    other.
    """
    overlaps = [overlap for overlap in overlaps if overlap.may_cross]
    component = _join(component, (overlap.witnessed_crossings() for overlap in overlaps))
    unsettled = [overlap for overlap in overlaps if not overlap.is_settled(component)]
    return _join(component, (overlap.crossings(slice(None)) for overlap in unsettled))


def _join(component: Array, crossings: Iterable[Array]) -> Array:
    one, other = 2 * np.hstack([np.zeros((2, 0), np.intp), *crossings])
    entries = len(component)
    while len(apart := np.flatnonzero(component[one] != component[other + 1])):
        # A few crossings of each group mostly join all that the others would, so those come in only where they do not.
        one, other = one[apart], other[apart]
        sample = np.full(entries, -1)
        sample[one] = np.arange(len(one))
        sample[other + 1] = np.arange(len(one))
        chosen = sample[sample >= 0]
        starts = np.concatenate([one[chosen], one[chosen] + 1])
        ends = np.concatenate([other[chosen] + 1, other[chosen]])
        component = _components(entries, component[starts], component[ends])[component]
        if (component[::2] == component[1::2]).any():
            raise CrossingError
    return component


def _components(nodes: int, starts: Array, ends: Array) -> Array:
    """The least node of each node's component. SciPy has this, but takes half a second to import."""
    least = np.arange(nodes)
    while (apart := starts != ends).any():  # the links join roots, and each root joins the least of its neighbours
        starts, ends = starts[apart], ends[apart]
        np.minimum.at(least, np.maximum(starts, ends), np.minimum(starts, ends))
        while ((above := least[least]) != least).any():
            least = above
        starts, ends = least[starts], least[ends]
    return least


def _choose_sides(component: Array, preferred: Array) -> Array:
    """In each part that crossings join, the first group gets its preferred side."""
    as_given, turned = component[::2], component[1::2]
    _, first, part = np.unique(np.minimum(as_given, turned), return_index=True, return_inverse=True)
    leader = first[part]
    return preferred[leader] ^ (as_given != as_given[leader])  # type: ignore[no-any-return]
