"""The matroid interface: a subclass gives the ground set and the rank, and the rest is derived."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable


class Matroid(ABC):
    """A subclass sets `ground`, a tuple of distinct hashable elements, and defines `rank`."""

    ground: tuple[Hashable, ...]

    @abstractmethod
    def rank(self, subset: Iterable[Hashable]) -> int:
        """The size of a largest independent set within `subset`."""

    def is_independent(self, subset: Iterable[Hashable]) -> bool:
        members = frozenset(subset)
        return self.rank(members) == len(members)
