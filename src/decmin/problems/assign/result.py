"""The result of `assign`, and the lottery over its fairest assignments."""

import random
from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from decmin.core.clock import set_stage, timed
from decmin.core.exact import Array, Number, quotients, simplest
from decmin.errors import InputError
from decmin.model.goals import Fair, Levels, Solution
from decmin.network import rounding
from decmin.network.solve import narrowed, optimum, solve
from decmin.problems.assign.reasons import AssignReasons
from decmin.problems.result import NetworkResult
from decmin.results.frozen import FrozenDict, read_only


class AssignResult(NetworkResult):
    """An assignment. Its `table` has the pairs in use: `task`, `agent`, `units`, and a unit's `cost` or `score`."""

    _reasons: AssignReasons

    @cached_property
    def columns(self) -> Mapping[str, Array]:
        problem, used = self._reasons.problem, np.flatnonzero(self.values)
        columns = {
            "task": problem.tasks[problem.task[used]],
            "agent": problem.agents[problem.agent[used]],
            "units": self.values[used],
        }
        if problem.cost is not None:
            columns["score" if problem.is_score else "cost"] = quotients(
                problem.cost.values[used], problem.cost.denominator
            )
        return FrozenDict({name: read_only(column) for name, column in columns.items()})

    @cached_property
    def previous_loads(self) -> Mapping[Hashable, Number] | None:
        """The loads under `previous`, with today's base loads; agents who have left come last."""
        problem, previous = self._reasons.problem, self._reasons.previous
        if previous is None:
            return None
        base = [0] * len(problem.agents) if problem.base is None else problem.base.tolist()
        loads = dict(zip(problem.agents.tolist(), base, strict=True))
        for agent, load in previous.loads().items():
            loads[agent] = loads.get(agent, 0) + load
        return FrozenDict(loads)

    @property
    def moved(self) -> list[dict[str, Any]] | None:
        """The changes from `previous`, as rows of `task`, `from`, `to` and `units`. `from` is None for a new place."""
        previous = self._reasons.previous
        return (
            None if previous is None else previous.moved(*(self.columns[name] for name in ("task", "agent", "units")))
        )

    @timed
    def lottery(self, *, time_limit: float | None = None) -> "Lottery":
        """A fair way to decide who gets the extra task. The agents must be of equal size."""
        return Lottery(self)


class Lottery:
    """Equally likely fairest assignments, whose expected loads are the fractional optimum.

    Such a lottery exists by Theorem 4.2 of Frank and Murota, "Decreasing minimization on base-polyhedra: relation
    between discrete and continuous cases". The goals after `load` are optimized for the loads that were drawn.

    >>> import decmin
    >>> lottery = decmin.assign([("night", "ann"), ("night", "bob")]).lottery()
    >>> lottery.expected
    {'ann': Fraction(1, 2), 'bob': Fraction(1, 2)}
    >>> sorted(lottery.outcome(ticket).loads["ann"] for ticket in range(lottery.tickets))
    [0, 1]
    """

    def __init__(self, result: AssignResult) -> None:
        problem, solution = result._reasons.problem, result._solution
        names = [step.name for step in problem.steps]
        if problem.fractional or "load" not in names:
            raise InputError("a lottery needs whole units and the goal 'load'")
        place = names.index("load")
        goal = problem.steps[place]
        if not isinstance(goal, Fair) or goal.size is not None:
            raise InputError(
                "a lottery needs agents of equal size: otherwise the fractional optimum may be out of its reach"
            )
        if not isinstance(solution.proofs[place], Levels):
            raise InputError("a lottery needs fair='agents' and no limit on the total of several agents")
        set_stage("lottery")
        self._network = narrowed(problem, solution, place)
        self._average = optimum(self._network, goal, solution.flow, True)[0]
        self._proofs = solution.proofs[: place + 1]
        self._reasons = replace(result._reasons, problem=replace(problem, drawn=True))

    @property
    def tickets(self) -> int:
        """The number of equally likely outcomes. Several may be the same assignment."""
        return rounding.tickets(self._average)

    @property
    def expected(self) -> dict[Hashable, Number]:
        """Each agent's expected load."""
        carriers = self._reasons.problem.carriers()
        return dict(zip(carriers.labels.tolist(), map(simplest, carriers.loads(self._average).tolist()), strict=True))

    @timed
    def outcome(self, ticket: int, *, time_limit: float | None = None) -> AssignResult:
        """The assignment of a ticket from `range(tickets)`."""
        if not isinstance(ticket, Integral) or not 0 <= ticket < self.tickets:
            raise InputError(f"the ticket is {ticket!r}; give a whole number from 0 to {self.tickets - 1}")
        return self._outcome(int(ticket))

    @timed
    def draw(self, seed: int, *, time_limit: float | None = None) -> AssignResult:
        """The assignment of a random ticket. The same seed gives the same ticket."""
        if not isinstance(seed, Integral):
            raise InputError(f"the seed is {seed!r}; give a whole number")
        return self._outcome(random.Random(int(seed)).randrange(self.tickets))

    def _outcome(self, ticket: int) -> AssignResult:
        flow = rounding.rounded(self._network, self._average, ticket)
        return AssignResult(solve(self._reasons.problem, Solution(flow, self._proofs)), self._reasons)
