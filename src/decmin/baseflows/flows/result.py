"""The result of `flow` with a boundary or with convex costs."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any

from decmin.baseflows.engine.answer import Answer, Certified
from decmin.baseflows.flows.problem import BoundaryProblem
from decmin.certify.networks.claims import Claim
from decmin.core.exact import Number
from decmin.model.goals import Fair, Solution
from decmin.model.network import Box
from decmin.polyhedra import BasePolyhedron
from decmin.problems.flow.reasons import FlowReasons
from decmin.problems.flow.result import FlowResult, SaturationResult
from decmin.results.frozen import FrozenDict


class BoundaryResult(Certified, FlowResult):
    """A flow with the supplies that go with it: what `flow` returns for a `boundary`, a `convex_cost` or a `method`.

    It has all that a `FlowResult` has. The fairest flows are exactly those within `box` whose supplies lie in `face`.

    Attributes
    ----------
    supplies : mapping
        The chosen point of the boundary.
    chain : list of frozenset
        Nested node sets, the smallest first, that supply their least in every fairest flow.
    face : BasePolyhedron or None
        The members of the boundary at which those sets are tight.
    potentials : mapping or None
        Node prices that prove the cost.

    Examples
    --------
    >>> import decmin
    >>> plants = decmin.BasePolyhedron.from_points("abt", [(4, 2, -6), (5, 1, -6), (6, 0, -6)])
    >>> result = decmin.flow([("a", "t"), ("b", "t")], boundary=plants)
    >>> result.supplies, result.face.most("a")
    ({'a': 4, 'b': 2, 't': -6}, 4)
    """

    _problem: BoundaryProblem
    _answer: Answer

    def __init__(self, problem: BoundaryProblem, answer: Answer) -> None:
        ordinary = problem.with_supplies(answer.supplies)
        claim = Claim(ordinary, "optimal", Solution(answer.flow, tuple(answer.proofs)))
        super().__init__(claim, FlowReasons.of(ordinary))
        vars(self).update(_problem=problem, _answer=answer)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._problem, self._answer)

    @cached_property
    def supplies(self) -> Mapping[Hashable, Number]:
        """The chosen point of the boundary."""
        if (boundary := self._problem.boundary) is None:
            return FrozenDict()
        return FrozenDict(zip(boundary.ground, self._answer.point(self._problem.arrays.parts[0]), strict=True))

    @property
    def chain(self) -> list[frozenset[Hashable]]:
        """Nested node sets, the smallest first, that supply their least in every flow that `box` describes."""
        return self._tight_chain

    @property
    def face(self) -> BasePolyhedron | None:
        """The members of the boundary at which `chain` is tight. None unless the boundary is a polyhedron."""
        boundary = self._problem.boundary
        return boundary.face(*self._tight_chain) if isinstance(boundary, BasePolyhedron) else None

    @cached_property
    def potentials(self) -> Mapping[Hashable, Number] | None:
        """Node prices that prove the cost, among the optima of earlier goals. They are whole if the costs are.

        An arc can rise only where `cost + p[tail] - p[head] >= 0`, and fall only where that is `<= 0`. The supplies
        minimize the boundary's cost minus their worth at these prices. None without the goal `cost`.
        """
        return self._problem.potentials(self._answer)

    @property
    def cost(self) -> Number | None:
        """The `cost` column, the `convex_cost` and the boundary's function, added up."""
        convex = self._problem.convex
        return super().cost if convex is None else self._number(self._answer.cost(convex))

    def explain(self) -> str:
        paragraphs = []
        for goal, bottleneck in zip(self._problem.arrays.goals, self._answer.bottlenecks, strict=True):
            if isinstance(goal, Fair) and bottleneck is not None:
                paragraphs.append(self._reasons.forced(goal, bottleneck, self._answer.flow))
        return "\n\n".join(paragraphs) or "There are no loads to even out."

    @property
    def _tight_chain(self) -> list[frozenset[Hashable]]:
        arrays, boundary = self._problem.arrays, self._problem.boundary
        if boundary is None:
            return []
        fair = [count for count, goal in enumerate(arrays.goals, 1) if isinstance(goal, Fair)]
        chain = self._answer.chain(arrays.parts[0], max(fair, default=len(arrays.goals)))
        return [frozenset(boundary.ground[s] for s in subset) for subset in chain]

    def _box_after(self, goals: int) -> Box:
        return self._answer.box(goals)


class BoundarySaturation(SaturationResult, BoundaryResult):
    """A flow with the fewest saturated arcs. Here `chain` is the dual chain, the largest set first."""
