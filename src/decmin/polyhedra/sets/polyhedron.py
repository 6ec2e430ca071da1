"""The operations on both base polyhedra and generalized polymatroids, and the intersection of two of them."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Self

from decmin.errors import InputError
from decmin.polyhedra.oracles.operations import Affine, Box, Sum
from decmin.polyhedra.oracles.oracle import Oracle
from decmin.polyhedra.sets.questions import Hidden, LoadSet
from decmin.tables.vectors import Numbers, as_bounds, positions


class Polyhedron(LoadSet):
    """A set from which others can be made."""

    def box(self, lower: Numbers | None = None, upper: Numbers | None = None) -> Self:
        """The members with `lower <= x <= upper`.

        Parameters
        ----------
        lower, upper : vector, optional
            Whole bounds. An element that a mapping leaves out has none.

        Returns
        -------
        a set of the same kind

        Examples
        --------
        >>> from decmin import BasePolyhedron
        >>> line = BasePolyhedron.from_points("ab", [(0, 3), (1, 2), (2, 1)])
        >>> line.box(lower={"b": 2}).most("a")
        1
        """
        low, high = as_bounds(self._index, lower, upper)
        return type(self)(Box(self._oracle, low + [-math.inf] * self._hidden, high + [math.inf] * self._hidden))

    def translate(self, shift: Numbers) -> Self:
        """The members plus a whole vector.

        Parameters
        ----------
        shift : vector
            It is 0 where it is left out.

        Returns
        -------
        a set of the same kind

        Examples
        --------
        >>> from decmin import BasePolyhedron
        >>> line = BasePolyhedron.from_points("ab", [(0, 3), (1, 2), (2, 1)])
        >>> line.translate({"a": 10}).most("a")
        12
        """
        return type(self)(Affine(self._oracle, 1, self._read_vector(shift, "shift", 0, whole=True)))

    def __neg__(self) -> Self:
        return type(self)(Affine(self._oracle, -1, [0] * len(self._oracle.ground)))

    def __add__(self, other: "Polyhedron") -> Self:
        """The Minkowski sum, on the union of the two ground sets."""
        if not isinstance(other, Polyhedron) or other._hidden > self._hidden:
            return NotImplemented
        index = positions([*dict.fromkeys(self.ground + other.ground), *[Hidden.SLACK] * self._hidden])
        parts = [self._oracle, other._with_slack() if self._hidden else other._oracle]
        return type(self)(Sum(index, parts, [[index[label] for label in part.ground] for part in parts]))

    __radd__ = __add__

    def __and__(self, other: "Polyhedron") -> "Intersection":
        return Intersection(self, other) if isinstance(other, Polyhedron) else NotImplemented

    def direct_sum(self, other: "Polyhedron") -> "Polyhedron":
        """The pairs of a member of each set.

        Parameters
        ----------
        other : BasePolyhedron or GeneralizedPolymatroid

        Returns
        -------
        BasePolyhedron, or GeneralizedPolymatroid if either is one

        Raises
        ------
        InputError
            If the ground sets meet.

        Examples
        --------
        >>> from decmin import BasePolyhedron
        >>> line = BasePolyhedron.from_points("ab", [(0, 3), (1, 2), (2, 1)])
        >>> line.direct_sum(BasePolyhedron.from_points("c", [(4,)])).total
        7
        """
        if not isinstance(other, Polyhedron):
            raise InputError(f"expected a BasePolyhedron or a GeneralizedPolymatroid, not {other!r}")
        if shared := [label for label in other.ground if label in self._index]:
            raise InputError(f"a direct sum needs disjoint ground sets, and both hold {shared[0]!r}")
        return self + other

    def _with_slack(self) -> Oracle:
        """The oracle of this set as a generalized polymatroid."""
        if self._hidden:
            return self._oracle
        self._oracle.prepare()
        count, total = len(self.ground), self._oracle.least(self._oracle.everything)
        return Affine(Sum([*self.ground, Hidden.SLACK], [self._oracle], [range(count)]), 1, [0] * count + [-total])


@dataclass(frozen=True)
class Intersection:
    """The common members of two base polyhedra or generalized polymatroids on one ground set: `first & second`.

    Attributes
    ----------
    first, second : BasePolyhedron or GeneralizedPolymatroid

    Examples
    --------
    >>> from decmin import BasePolyhedron
    >>> line = BasePolyhedron.from_points("ab", [(0, 3), (1, 2), (2, 1)])
    >>> both = line & line.translate([1, -1])
    >>> [1, 2] in both, [0, 3] in both
    (True, False)
    """

    first: Polyhedron
    second: Polyhedron

    def __post_init__(self) -> None:
        if lone := set(self.first.ground) ^ set(self.second.ground):
            raise InputError(f"an intersection needs one ground set, and only one side has {min(lone, key=repr)!r}")

    @property
    def ground(self) -> tuple[Hashable, ...]:
        return self.first.ground

    def __contains__(self, point: Numbers) -> bool:
        loads = self.first._labelled(self.first._read_vector(point, "point", None))
        return loads in self.first and loads in self.second

    def box(self, lower: Numbers | None = None, upper: Numbers | None = None) -> "Intersection":
        """The common members with `lower <= x <= upper`.

        Parameters
        ----------
        lower, upper : vector, optional
            Whole bounds. An element that a mapping leaves out has none.

        Returns
        -------
        Intersection

        Examples
        --------
        >>> from decmin import BasePolyhedron
        >>> line = BasePolyhedron.from_points("ab", [(0, 3), (1, 2), (2, 1)])
        >>> [1, 2] in (line & line).box(upper={"b": 1})
        False
        """
        return Intersection(self.first.box(lower, upper), self.second)
