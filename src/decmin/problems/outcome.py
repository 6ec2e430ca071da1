"""From a problem to its result, or to the error that says why there is none."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from decmin._control import Control
from decmin._exact import Array, Number, exact_array, product, ratio, simplest
from decmin._result import FrozenDict, Level, Result, Terms, read_only
from decmin._words import listed
from decmin.certify.claims import Claim, shortfall
from decmin.certify.document import verified
from decmin.certify.problems import problem_to_json
from decmin.errors import CertificateError, InfeasibleError, UnboundedError
from decmin.model.goals import Fair, Solution
from decmin.model.network import Box
from decmin.model.problem import Problem
from decmin.network.solve import narrowed, solve
from decmin.network.structure import bottleneck, tight_box
from decmin.problems.reasons import Reasons

_Result = TypeVar("_Result", bound="NetworkResult")


def settled(problem: Problem, control: Control, certificate: Mapping[str, Any] | None) -> Claim:
    """Solves the problem, or checks that the certificate has done so."""
    if certificate is None:
        return solve(problem, control)
    claim = verified(certificate)
    theirs, ours = problem_to_json(claim.problem), problem_to_json(problem)
    if claim.problem.kind != problem.kind or claim.status == "improvable":
        raise CertificateError(f"the certificate is about another problem: it is not an answer of {problem.kind}")
    if different := [name for name in ours if ours[name] != theirs[name]]:
        raise CertificateError(f"the certificate is about another problem: it differs in {listed(different)}")
    return replace(claim, problem=problem)


def concluded(claim: Claim, reasons: Reasons, result: Callable[[Claim, Reasons], _Result]) -> _Result:
    if claim.violation is not None and claim.status == "infeasible":
        message, witness = reasons.infeasible(claim.violation, shortfall(claim.problem.network, claim.violation))
        raise InfeasibleError(message, witness, claim)
    assert claim.solution is not None
    if claim.status == "infeasible":
        raise InfeasibleError(*reasons.irreconcilable(claim), claim)
    if claim.circuit is not None and claim.status == "unbounded":
        cycle = rows_of(claim)
        raise UnboundedError(reasons.unbounded(claim.problem.steps[len(claim.solution.proofs)], cycle), cycle, claim)
    return result(claim, reasons)


def rows_of(claim: Claim) -> list[tuple[int, int]]:
    """The claim's circuit as `(row, 1 or -1)`."""
    steps = () if claim.circuit is None else zip(*(part.tolist() for part in claim.circuit), strict=True)
    return [(arc, sign) for arc, sign in steps if arc < claim.problem.rows]


class RowBounds(NamedTuple):
    """A lower and an upper bound for each row of the input; an infinity where there is none."""

    lower: Array
    upper: Array


class NetworkResult(Result):
    """The result of `assign`, `orient` or `flow`."""

    _claim: Claim
    _reasons: Reasons

    def __init__(self, claim: Claim, reasons: Reasons) -> None:
        vars(self).update(_claim=claim, _reasons=reasons, _terms=Terms(*reasons.terms))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._claim, self._reasons)

    @property
    def _solution(self) -> Solution:
        assert self._claim.solution is not None
        return self._claim.solution

    @cached_property
    def _loads(self) -> Array:
        return self._claim.problem.carriers().loads(self._solution.flow)

    @cached_property
    def _totals(self) -> dict[str, Number]:
        return self._claim.problem.totals(self._solution.flow)

    def _box_after(self, goals: int) -> Box:
        return tight_box(narrowed(self._claim.problem, self._solution, goals), self._solution.flow)

    @cached_property
    def _load_range(self) -> tuple[Array, Array] | None:
        """The least and the largest load of each member, over the optima of the goals up to `load`."""
        names = [goal.name for goal in self._claim.problem.steps]
        if "load" not in names:
            return None
        carriers = self._claim.problem.carriers()
        box = self._box_after(names.index("load") + 1).at(carriers.arcs)
        return carriers.shifted(box.lower.values), carriers.shifted(box.upper.values)

    @cached_property
    def values(self) -> Array:
        """For each input row: the units on the pair, the copies that point at `v`, or the flow on the arc."""
        values = self._solution.flow.arcs[: self._claim.problem.rows]
        if self._claim.problem.fractional:
            return read_only(np.fromiter(map(simplest, values.tolist()), object, len(values)))
        return read_only(np.ascontiguousarray(exact_array(values.tolist()) if values.dtype == object else values))

    @cached_property
    def loads(self) -> Mapping[Hashable, Number]:
        labels = self._claim.problem.carriers().labels.tolist()
        loads = self._loads.tolist()
        return FrozenDict(zip(labels, map(simplest, loads) if self._loads.dtype == object else loads, strict=True))

    @cached_property
    def _profile(self) -> tuple[tuple[Number, int], ...]:
        return tuple(self._claim.problem.carriers().profile(self._loads))

    @property
    def profile(self) -> list[tuple[Number, int]]:
        return list(self._profile)

    @cached_property
    def _levels(self) -> tuple[Level, ...]:
        carriers = self._claim.problem.carriers()
        highest = self._loads if self._load_range is None else self._load_range[1]
        if carriers.size is not None:
            highest = product(highest, carriers.size.denominator)
            highest = exact_array(map(ratio, highest.tolist(), carriers.size.values.tolist()))
        order = np.argsort(-highest, kind="stable")
        highest, members = highest[order], carriers.labels[order].tolist()
        cuts = [0, *(np.flatnonzero(highest[1:] != highest[:-1]) + 1).tolist(), len(order)] if members else []
        values = highest[cuts[:-1]].tolist()
        return tuple(Level(simplest(v), tuple(members[a:b])) for v, (a, b) in zip(values, pairwise(cuts), strict=True))

    @property
    def levels(self) -> list[Level]:
        return list(self._levels)

    @cached_property
    def fixed(self) -> Mapping[Hashable, bool] | None:
        """For each member, whether its load is the same in every fairest answer. None without the goal `load`."""
        if self._load_range is None:
            return None
        return FrozenDict(zip(self.loads, np.equal(*self._load_range).tolist(), strict=True))

    @cached_property
    def box(self) -> RowBounds:
        """Bounds on `values` that all fairest answers obey; with no fairness goal, all optimal ones.

        For a flow with fair arcs, the feasible flows within these bounds are exactly those answers.
        """
        problem = self._claim.problem
        fair = [index + 1 for index, goal in enumerate(problem.steps) if isinstance(goal, Fair)]
        box = self._box_after(max(fair, default=len(problem.steps))).at(slice(problem.rows))
        sides = (
            np.where(side.absent, sign * np.inf, side.values.astype(object)) if side.any_absent() else side.values
            for side, sign in zip(box, (-1, 1), strict=True)
        )
        return RowBounds(*map(read_only, sides))

    @property
    def cost(self) -> Number | None:
        return self._totals.get("cost")

    @property
    def score(self) -> Number | None:
        return self._totals.get("score")

    @property
    def moves(self) -> Number | None:
        return self._totals.get("moves")

    @property
    def amount(self) -> Number | None:
        return self._totals.get("amount")

    @property
    def certificate(self) -> dict[str, Any]:
        return self._claim.certificate

    def verify(self) -> bool:
        return self._claim.verify()

    @cached_property
    def _explanation(self) -> str:
        problem, flow, paragraphs = self._claim.problem, self._solution.flow, []
        for index, goal in enumerate(problem.steps):
            if isinstance(goal, Fair) and goal.name in problem.goals and len(goal.arcs):
                found = bottleneck(narrowed(problem, self._solution, index), goal, flow, problem.fractional)
                paragraphs.append(self._reasons.forced(goal, found, flow))
        return "\n\n".join(paragraphs) or "There are no loads to even out."

    def explain(self) -> str:
        return self._explanation
