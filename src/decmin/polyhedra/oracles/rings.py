"""The sets on which a supermodular function is finite.

They are closed under union and intersection, so they are described by each element's *closure*: the smallest finite
set that holds it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import TypeAlias

from decmin.core.clock import checkpoint
from decmin.errors import InputError

Subset: TypeAlias = frozenset[int]
Closures: TypeAlias = list[Subset] | None  # None when every set is finite

SEARCHABLE = 16  # the most elements whose subsets are all tried


def closed(needs: Sequence[Iterable[int]]) -> Closures:
    """The closures, given some elements that each element needs."""
    closures = []
    for start in range(len(needs)):
        reached, stack = {start}, [start]
        while stack:
            checkpoint()
            fresh = set(needs[stack.pop()]) - reached
            reached |= fresh
            stack.extend(fresh)
        closures.append(frozenset(reached))
    return closures if any(len(closure) > 1 for closure in closures) else None


def closure(closures: Closures, subset: Subset) -> Subset:
    return subset.union(*(closures[s] for s in subset)) if closures else subset


def discover(finite: Callable[[Subset], bool], count: int) -> Closures:
    """The closures, from a test of finiteness alone. The empty set and the whole count as finite."""
    if all(finite(frozenset([s])) for s in range(count)):
        return None
    closures: list[Subset] = [frozenset()] * count
    blocks: list[Subset] = []  # their prefixes form a longest chain of finite sets
    below: Subset = frozenset()
    gaps = [frozenset(range(count))]
    while gaps:
        gap = gaps.pop()
        part = next((part for part in _parts(gap) if finite(below | part)), None)
        if part is not None:
            gaps += [gap - part, part]
            continue
        below |= gap
        smallest = below
        for block in reversed(blocks):
            if finite(smallest - block):
                smallest -= block
        blocks.append(gap)
        for s in gap:
            closures[s] = smallest
    return closures


def unsearchable(count: int) -> InputError:
    return InputError(
        f"the function has infinite values, and {count} elements are too many to search for its finite sets;"
        " describe those sets with requires=[(u, v), ...]: a finite set that holds u also holds v"
    )


def _parts(gap: Subset) -> Iterator[Subset]:
    """The proper non-empty subsets, the smallest and the largest first."""
    tried = 0
    for size in range(1, len(gap) // 2 + 1):
        for part in map(frozenset, combinations(sorted(gap), size)):
            yield from (part, gap - part)
            tried += 1
            if size > 1 and tried > 2**SEARCHABLE:
                raise unsearchable(len(gap))
