"""Matroids that only count: partition and uniform."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self

from decmin.core.words import shown
from decmin.errors import InputError
from decmin.matroids.interface.independent import IndependentSet, Memo
from decmin.matroids.interface.matroid import Matroid, distinct
from decmin.tables.numbers import scalar
from decmin.tables.vectors import GROUPS, as_groups, as_vector, positions


class PartitionMatroid(Matroid):
    """The sets with at most `capacity` elements from each group.

    Parameters
    ----------
    groups : mapping
        Each element's group.
    capacity : int or mapping, default 1
        One whole number for all groups, or one for each. A group that the mapping leaves out has 1.

    Raises
    ------
    InputError
        If a capacity is negative or not whole.

    Examples
    --------
    >>> PartitionMatroid({"ant": "insect", "bee": "insect", "cod": "fish"}).rank(["ant", "bee"])
    1
    """

    def __init__(self, groups: Mapping[Any, Hashable], capacity: int | Mapping[Any, int] = 1) -> None:
        self._group = as_groups(groups)
        index = positions(dict.fromkeys(self._group.values()))
        self._capacity = dict(
            zip(index, as_vector(index, capacity, "capacity", 1, whole=True, among=GROUPS), strict=True)
        )
        self.ground = tuple(self._group)
        for group, most in self._capacity.items():
            if most < 0:
                raise InputError(f"capacity of {shown(group)}: {most} is below 0")

    def rank(self, subset: Iterable[Hashable]) -> int:
        counts = Counter(map(self._group.__getitem__, self._members(subset)))
        return sum(min(count, self._capacity[group]) for group, count in counts.items())

    def _independent_set(self) -> IndependentSet:
        return _Quota(self._group, self._capacity)


class UniformMatroid(PartitionMatroid):
    """The sets of at most `rank` elements.

    Parameters
    ----------
    ground : iterable
        Distinct hashable elements.
    rank : int
        The most elements in a set.

    Raises
    ------
    InputError
        If an element is repeated, or the rank is negative.

    Examples
    --------
    >>> UniformMatroid("abcd", 2).is_basis("ad")
    True
    """

    def __init__(self, ground: Iterable[Hashable], rank: int) -> None:
        super().__init__(dict.fromkeys(distinct(ground), 0), int(scalar(rank, "rank", least=0)))


class _Quota(IndependentSet):
    def __init__(self, group: Mapping[Hashable, Hashable], capacity: Mapping[Hashable, int]) -> None:
        super().__init__()
        self._group, self._capacity = group, capacity
        self._held: dict[Hashable, dict[Hashable, None]] = {label: {} for label in capacity}

    def accepts(self, element: Hashable) -> bool:
        group = self._group[element]
        return len(self._held[group]) < self._capacity[group]

    def circuit(self, element: Hashable, memo: Memo) -> Iterable[Hashable]:
        group = self._group[element]
        if group in memo:
            return ()
        memo[group] = None
        return tuple(self._held[group])

    def add(self, element: Hashable) -> None:
        super().add(element)
        self._held[self._group[element]][element] = None

    def swap(self, element: Hashable, member: Hashable) -> None:
        del self.members[member], self._held[self._group[member]][member]
        self.add(element)

    def copy(self) -> Self:
        twin = super().copy()
        twin._held = {group: dict(held) for group, held in self._held.items()}
        return twin
