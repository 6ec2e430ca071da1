"""Groups of pairs as two nested families, which is exactly what a flow can express.

Two groups cross if they share a pair and neither holds the other. Groups that cross must go to different sides: flow
comes down the tree of one side, over the pairs, and up the tree of the other.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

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
    """The groups do not fit on two sides. The arguments name two that cross."""


def nest(families: Sequence[Family]) -> Forest:
    """Earlier families get their preferred side first, and are the parents among equal groups."""
    first = np.cumsum([0, *(family.groups for family in families)])
    groups = [np.where(f.group < 0, -1, f.group + start) for f, start in zip(families, first, strict=False)]
    size = np.concatenate([np.bincount(f.group[f.group >= 0], minlength=f.groups) for f in families])
    preferred = np.concatenate([np.full(family.groups, family.receives) for family in families])
    receives = _sides(_crossings(groups, size), preferred, first)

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


def _sides(crossings: tuple[Array, Array], preferred: Array, first: Array) -> Array:
    """Two-colour the groups, through the graph with a copy of each group for each side."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count, (one, other) = len(preferred), crossings
    if not len(one):
        return preferred
    ends = np.concatenate([one, one + count]), np.concatenate([other + count, other])
    cover = coo_array((np.ones(2 * len(one), bool), ends), shape=(2 * count, 2 * count)).tocsr()
    component = connected_components(cover, directed=False)[1]
    if len(torn := np.flatnonzero(component[:count] == component[count:])):
        raise _crossing_error(cover, torn, first)
    _, leader, inverse = np.unique(
        np.minimum(component[:count], component[count:]), return_index=True, return_inverse=True
    )
    return preferred[leader[inverse]] ^ (component[:count] != component[leader[inverse]])  # type: ignore[no-any-return]


def _crossing_error(cover: Any, torn: Array, first: Array) -> CrossingError:
    """Finds an odd cycle of crossings, and names the two neighbours on it that come from the latest families."""
    from scipy.sparse.csgraph import breadth_first_order

    count, start = int(first[-1]), int(torn[-1])
    before = breadth_first_order(cover, start, directed=False)[1]
    walk = [start + count]
    while walk[-1] != start:
        walk.append(int(before[walk[-1]]))
    groups = [node % count for node in walk]
    while len(groups) > 4 and groups[1] == groups[-2]:  # the way to the cycle and back
        groups = groups[1:-1]
    families = (np.searchsorted(first, groups, side="right") - 1).tolist()
    named = [(family, group - int(first[family])) for family, group in zip(families, groups, strict=True)]
    # Agents are family 0 and tasks family 1; a crossing with a task says the least.
    return CrossingError(*max(pairwise(named), key=lambda two: sum(-1 if f == 1 else f for f, _ in two)))
