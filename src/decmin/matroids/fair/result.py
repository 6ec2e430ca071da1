"""The answers of `fair_bases`, `fair_basis` and `fair_spanning_trees`."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from decmin.core.exact import Array, Number, object_array, ratio
from decmin.core.words import counted, listed, plural, spelled
from decmin.matroids.fair.solver import BasesAnswer, BasesProblem
from decmin.results.frozen import FrozenDict, read_only
from decmin.results.levels import Level, group_into_levels
from decmin.results.result import Result


class FairBases(Result):
    """Bases with dec-min loads. `values` counts the bases that hold each element of `ground`."""

    _problem: BasesProblem
    _answer: BasesAnswer
    _ground: tuple[Hashable, ...]
    _places: list[Array]  # of each basis's elements in `_ground`

    def __init__(self, problem: BasesProblem, answer: BasesAnswer) -> None:
        places = [np.array(basis, np.int64) for basis in answer.bases]
        vars(self).update(
            _problem=problem, _answer=answer, _terms=problem.terms, _ground=problem.ground, _places=places
        )

    @property
    def ground(self) -> tuple[Hashable, ...]:
        """The elements of all the matroids, in order of appearance."""
        return self._ground

    @cached_property
    def bases(self) -> tuple[tuple[Hashable, ...], ...]:
        """One basis for each matroid."""
        return tuple(tuple(map(self._ground.__getitem__, places.tolist())) for places in self._places)

    @property
    def basis(self) -> tuple[Hashable, ...]:
        """The basis, where only one was asked for."""
        if len(self.bases) != 1:
            raise AttributeError(f"this result has {len(self.bases)} bases; use `bases`")
        return self.bases[0]

    @cached_property
    def values(self) -> Array:
        return read_only(np.bincount(np.concatenate(self._places), minlength=len(self._ground)))

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        numbers = np.repeat(np.arange(len(self._places)), list(map(len, self._places)))
        columns = self._columns(numbers, np.concatenate(self._places))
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
        highest = [ratio(load, group.size) for group, load in zip(groups, self._answer.highest, strict=True)]
        return group_into_levels([group.label for group in groups], highest)

    @property
    def cost(self) -> Number | None:
        return self._answer.cost

    @property
    def certificate(self) -> dict[str, Any]:
        return self._answer.proof.certificate

    def verify(self) -> bool:
        return self._answer.proof.verify()

    def explain(self) -> str:
        member, unit = self._terms
        top = self._answer.bottleneck
        if not top:
            return f"There are no {plural(member)}, so there is no load."
        labels = [group.label for group in top]
        value, count = self.profile[0]
        total = sum(self.loads[label] for label in labels)
        measure = "load" if all(group.size == 1 for group in top) else "load / size"
        opening = f"The highest {measure} is {spelled(value)}. Every answer that obeys the rules gives the"
        if len(top) == 1:
            return f"{opening} {member} {listed(labels)} at least {counted(total, unit)}."
        return (
            f"{opening} {counted(len(top), member)} {listed(labels)} at least {counted(total, unit)} in all."
            f" So unless one of them goes higher, {count:,} of them must reach {spelled(value)}."
        )


class FairTrees(FairBases):
    """Spanning trees with dec-min in-degrees. The elements are the row numbers of the edges."""

    _ends: tuple[Array, Array]

    def __init__(self, problem: BasesProblem, answer: BasesAnswer, ends: tuple[Array, Array]) -> None:
        super().__init__(problem, answer)
        rows = np.array(problem.names, np.int64)
        places = [rows[basis] for basis in self._places]
        vars(self).update(_ground=tuple(range(len(ends[0]))), _places=places, _ends=ends)

    @cached_property
    def trees(self) -> tuple[tuple[tuple[Hashable, Hashable], ...], ...]:
        """Each tree's edges, as `(u, v)`."""
        u, v = self._ends
        return tuple(tuple(zip(u[rows].tolist(), v[rows].tolist(), strict=True)) for rows in self._places)

    def _columns(self, numbers: Array, places: Array) -> dict[str, Array]:
        return {"tree": numbers, "row": places, "u": self._ends[0][places], "v": self._ends[1][places]}
