"""The answers of `fair_bases`, `fair_basis` and `fair_spanning_trees`."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from decmin.core.exact import Array, Number, exact_array, object_array, ratio, sums
from decmin.core.words import counted, listed, plural, spelled
from decmin.matroids.fair.solver import BasesAnswer
from decmin.matroids.methods.problem import BasesProblem
from decmin.results.frozen import FrozenDict, read_only
from decmin.results.levels import Level, group_into_levels
from decmin.results.result import Result

Bases: TypeAlias = tuple[tuple[Hashable, ...], ...]


class FairBases(Result):
    """Bases with the fairest loads, or with `fractional=True` a convex combination of such choices.

    It has the members of every `Result`. `values` counts the bases that hold each element of `ground`.

    Examples
    --------
    >>> from decmin.matroids import UniformMatroid, fair_bases
    >>> result = fair_bases([UniformMatroid("ab", 2), UniformMatroid("bc", 1)])
    >>> result.bases, result.ground, result.values.tolist()
    ((('a', 'b'), ('c',)), ('a', 'b', 'c'), [1, 1, 1])
    """

    _problem: BasesProblem
    _answer: BasesAnswer
    _ground: tuple[Hashable, ...]
    _places: Array  # in `_ground`, of each of the problem's elements

    def __init__(self, problem: BasesProblem, answer: BasesAnswer) -> None:
        places = np.arange(len(problem.ground))
        vars(self).update(
            _problem=problem, _answer=answer, _terms=problem.terms, _ground=problem.ground, _places=places
        )

    @property
    def ground(self) -> tuple[Hashable, ...]:
        """The elements of all the matroids, in order of appearance."""
        return self._ground

    @cached_property
    def bases(self) -> Bases:
        """One basis for each matroid. A fractional answer has `combination()` instead."""
        if self._problem.fractional:
            raise AttributeError("a fractional answer mixes several choices of bases; use `combination()` or `values`")
        return self._named(self._answer.choices[0])

    @property
    def basis(self) -> tuple[Hashable, ...]:
        """The basis, where only one was asked for."""
        if len(bases := self.bases) != 1:
            raise AttributeError(f"this result has {len(bases)} bases; use `bases`")
        return bases[0]

    def combination(self) -> list[tuple[Number, Bases]]:
        """The answer as a mix of whole choices. Draw one by these weights, and its expected loads are `loads`.

        Returns
        -------
        list of (weight, bases)
            The weights are positive, and add up to 1. Each `bases` has one basis for each matroid, disjoint if that
            was asked for. The bounds on the loads hold for the mix, and not always for each choice.

        Examples
        --------
        >>> from decmin.matroids import UniformMatroid, fair_bases
        >>> fair_bases([UniformMatroid("ab", 1)], size={"a": 2}, fractional=True).combination()
        [(Fraction(2, 3), (('a',),)), (Fraction(1, 3), (('b',),))]
        """
        return list(zip(self._answer.weights, map(self._named, self._answer.choices), strict=True))

    def _named(self, choice: Sequence[list[int]]) -> Bases:
        return tuple(tuple(map(self._ground.__getitem__, self._places[basis].tolist())) for basis in choice)

    @cached_property
    def values(self) -> Array:
        """For each element of `ground`, the number of bases that hold it; in a fractional answer, on average."""
        values = sums(self._places, exact_array(self._answer.uses), len(self._ground))
        return read_only(object_array(list(map(Fraction, values.tolist()))) if self._problem.fractional else values)

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        """A row for each element of each basis. In a fractional answer, `share` is how much of the basis holds it."""
        shares: list[dict[int, Number]] = [{} for _ in self._problem.matroids]
        for weight, choice in zip(self._answer.weights, self._answer.choices, strict=True):
            for share, basis in zip(shares, choice, strict=True):
                for place in self._places[basis].tolist():
                    share[place] = share.get(place, 0) + weight
        rows = [(number, place) for number, share in enumerate(shares) for place in sorted(share)]
        columns = self._columns(*np.array(rows, np.int64).reshape(-1, 2).T)
        if self._problem.fractional:
            columns["share"] = object_array([Fraction(shares[number][place]) for number, place in rows])
        return FrozenDict({name: read_only(column) for name, column in columns.items()})

    def _columns(self, numbers: Array, places: Array) -> dict[str, Array]:
        group = {element: group.label for group in self._problem.groups for element in group.elements}
        elements = object_array(self._ground)[places]
        return {"basis": numbers, "element": elements, "group": object_array([group[e] for e in elements])}

    @cached_property
    def loads(self) -> Mapping[Hashable, Number]:
        labels = (group.label for group in self._problem.groups)
        return FrozenDict(zip(labels, self._answer.loads, strict=True))

    @property
    def profile(self) -> list[tuple[Number, int]]:
        return list(self._answer.profile)

    @property
    def levels(self) -> list[Level]:
        groups = self._problem.groups
        highest = [ratio(high, group.size) for group, (_, high) in zip(groups, self._answer.ranges, strict=True)]
        return group_into_levels([group.label for group in groups], highest)

    @cached_property
    def fixed(self) -> Mapping[Hashable, bool]:
        """For each key of `loads`, whether its load is the same in every fairest answer."""
        return FrozenDict(zip(self.loads, (low == high for low, high in self._answer.ranges), strict=True))

    @property
    def cost(self) -> Number | None:
        return self._answer.cost

    @property
    def certificate(self) -> dict[str, Any]:
        return self._answer.proof.certificate

    def verify(self) -> bool:
        return self._answer.proof.verify()

    def explain(self) -> str:
        """Why the top loads cannot be lower, or for inc-max why the bottom ones cannot be higher."""
        member, unit = self._terms
        groups = self._answer.bottleneck
        if not groups:
            return f"There are no {plural(member)}, so there is no load."
        if self._problem.objective == "dec-min":
            value, count = self.profile[0]
            extreme, bound = "highest", "at least"
            consequence = f"goes higher, {count:,} of them must reach"
        else:
            value, count = self.profile[-1]
            extreme, bound = "lowest", "at most"
            consequence = f"goes lower, {count:,} of them must stay at"
        labels = [group.label for group in groups]
        total = counted(sum(self.loads[label] for label in labels), unit)
        measure = "load" if all(group.size == 1 for group in groups) else "load / size"
        opening = f"The {extreme} {measure} is {spelled(value)}. Every answer that obeys the rules gives the"
        if len(groups) == 1:
            return f"{opening} {member} {listed(labels)} {bound} {total}."
        return (
            f"{opening} {counted(len(groups), member)} {listed(labels)} {bound} {total} in all."
            f" So unless one of them {consequence} {spelled(value)}."
        )


class FairTrees(FairBases):
    """Spanning trees with the fairest in-degrees: `FairBases` whose elements are the row numbers of the edges.

    Examples
    --------
    >>> from decmin.matroids import fair_spanning_trees
    >>> result = fair_spanning_trees([("a", "c"), ("b", "c"), ("a", "b"), ("c", "b")], [("b", 0, 0)])
    >>> result.trees, result.bases
    (((('a', 'c'), ('b', 'c')),), ((0, 1),))
    """

    _ends: tuple[Array, Array]

    def __init__(self, problem: BasesProblem, answer: BasesAnswer, ends: tuple[Array, Array]) -> None:
        super().__init__(problem, answer)
        vars(self).update(_ground=tuple(range(len(ends[0]))), _places=np.array(problem.names, np.int64), _ends=ends)

    @cached_property
    def trees(self) -> tuple[tuple[tuple[Hashable, Hashable], ...], ...]:
        """Each tree's edges, as `(u, v)`."""
        edges = dict[Hashable, Any](enumerate(zip(*(end.tolist() for end in self._ends), strict=True)))
        return tuple(tuple(map(edges.__getitem__, rows)) for rows in self.bases)

    def _columns(self, numbers: Array, places: Array) -> dict[str, Array]:
        return {"tree": numbers, "row": places, "u": self._ends[0][places], "v": self._ends[1][places]}
