"""The steps of a method, for those who want to watch it."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from decmin.core.exact import Number
from decmin.polyhedra.oracles.oracle import EMPTY, Oracle
from decmin.polyhedra.oracles.rings import Subset
from decmin.results.frozen import FrozenDict


class Step(NamedTuple):
    """One entry of the `trace` of `solve`.

    Attributes
    ----------
    loads : mapping
        The method's trial vector. It need not be a member, except with `method="local"`.
    tight : frozenset
        A set that this step found to get its least total in the answer; empty if it found none.

    Examples
    --------
    >>> import decmin
    >>> line = decmin.BasePolyhedron.from_points("ab", [(4, 0), (3, 1)])
    >>> decmin.solve(line, method="groenevelt", trace=True).trace[0]
    Step(loads={'a': 2, 'b': 2}, tight=frozenset({'a'}))
    """

    loads: Mapping[Hashable, Number]
    tight: frozenset[Hashable]


class Trail:
    """Collects the steps on positions. A step changes some loads, and the others stay as they last were."""

    def __init__(self, first: Sequence[Number]) -> None:
        self._trial = list(first)
        self._steps: list[tuple[list[Number], Subset]] = []

    def record(self, loads: Mapping[int, Number], tight: Subset) -> None:
        self._trial = [loads.get(s, load) for s, load in enumerate(self._trial)]
        if self._steps and self._steps[-1][0] == self._trial:
            if not tight:
                return
            if not self._steps[-1][1]:
                self._steps.pop()
        self._steps.append((self._trial, tight))

    def finish(self, oracle: Oracle, answer: Sequence[Number], ground: Sequence[Hashable]) -> tuple[Step, ...]:
        """The steps in the user's labels, up to the answer.

        A set is left out if later rounding or a later goal gives it more, or if it holds a hidden element.
        """
        self.record(dict(enumerate(answer)), EMPTY)
        steps = []
        for trial, tight in self._steps:
            holds = max(tight, default=-1) < len(ground) and sum(answer[s] for s in tight) == oracle.least(tight)
            steps.append(Step(FrozenDict(zip(ground, trial, strict=False)), oracle.labels(tight if holds else EMPTY)))
        return tuple(steps)
