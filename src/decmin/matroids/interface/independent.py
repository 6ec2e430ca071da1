"""One independent set that a solver grows and alters: all that solvers ask of a matroid."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from copy import copy
from typing import Any, Self, TypeAlias

from decmin.core.clock import checkpoint

Memo: TypeAlias = dict[Any, Any]


class IndependentSet(ABC):
    """Its span never shrinks: `add` enlarges it, and `swap` keeps it. Each `element` below is not a member."""

    trusted = True  # false if it rests on a user's function, which may be no matroid's

    def __init__(self) -> None:
        self.members: dict[Hashable, None] = {}  # ordered, so that no answer depends on hashing

    def __len__(self) -> int:
        return len(self.members)

    @abstractmethod
    def accepts(self, element: Hashable) -> bool:
        """Whether the set stays independent with `element`."""

    @abstractmethod
    def circuit(self, element: Hashable, memo: Memo) -> Iterable[Hashable]:
        """The members that `element`, which is not accepted, can replace.

        Those that were already returned with the same `memo` may be left out, so that a search pays for each member
        once. A memo starts empty, and is void once the set changes.
        """

    def add(self, element: Hashable) -> None:
        """Take in an accepted element."""
        self.members[element] = None

    def swap(self, element: Hashable, member: Hashable) -> None:
        """Replace a member of the element's circuit."""
        del self.members[member]
        self.members[element] = None

    def copy(self) -> Self:
        """A set that can change apart from this one."""
        twin = copy(self)
        twin.members = dict(self.members)
        return twin

    def extend(self, elements: Iterable[Hashable]) -> Self:
        """The greedy algorithm."""
        for element in elements:
            checkpoint()
            if self.accepts(element):
                self.add(element)
        return self


class OracleSet(IndependentSet):
    """An independent set of a matroid that is known only by its test of independence."""

    trusted = False

    def __init__(self, is_independent: Callable[[frozenset[Hashable]], bool]) -> None:
        super().__init__()
        self._is_independent = is_independent

    def accepts(self, element: Hashable) -> bool:
        checkpoint()
        return self._is_independent(frozenset((*self.members, element)))

    def circuit(self, element: Hashable, memo: Memo) -> Iterable[Hashable]:
        # Removing a batch restores independence exactly when the batch meets the circuit, so bisection finds it.
        dependent = frozenset((*self.members, element))
        batches, found = [[member for member in self.members if member not in memo]], []
        while batches:
            checkpoint()
            batch = batches.pop()
            if batch and self._is_independent(dependent.difference(batch)):
                if half := len(batch) // 2:
                    batches += batch[half:], batch[:half]
                else:
                    found += batch
        memo.update(dict.fromkeys(found))
        return found
