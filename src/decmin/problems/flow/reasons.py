"""Why a flow is the fairest, or why there is none, in the user's labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from decmin.core.exact import Array, Number, total
from decmin.core.words import Terms, counted, named, plural, roughly, sentence, shown, spelled
from decmin.model.flow import FlowProblem
from decmin.model.goals import Fair, Goal, Violation
from decmin.model.network import Flow
from decmin.network.structure import Bottleneck
from decmin.problems.reasons import Reasons, Witness

_MEMBERS = {"arcs": "arc", "sources": "source", "sinks": "sink", "inflow": "node"}
_VERBS = {"sources": "send", "sinks": "receive", "inflow": "gain"}


@dataclass(frozen=True)
class FlowReasons(Reasons):
    problem: FlowProblem

    @staticmethod
    def of(problem: FlowProblem) -> "FlowReasons":
        return FlowReasons(problem, Terms(_MEMBERS[problem.fair], "unit"))

    def arc_names(self, rows: Array | Sequence[int]) -> list[str]:
        problem = self.problem
        tails, heads = problem.nodes[problem.tail[rows]], problem.nodes[problem.head[rows]]
        return [f"{shown(tail)}->{shown(head)}" for tail, head in zip(tails.tolist(), heads.tolist(), strict=True)]

    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        problem = self.problem
        if problem.fair == "arcs" and not len(problem.sources) and (balance := total(problem.supply)):
            supplied = total(problem.supply[problem.supply > 0])
            totals = f"the supplies add up to {spelled(supplied)}, but the demands to {spelled(supplied - balance)}"
            message = f"No flow exists: {totals}."
            return message, Witness(missing, nodes=tuple(problem.nodes[violation.nodes].tolist()))
        inside = np.isin(np.arange(len(problem.nodes)), violation.nodes)
        nodes = problem.nodes[inside].tolist()
        causes = self._cut(inside, violation.overloaded, missing) if nodes else [self._mismatch(missing)]
        return " ".join(["No flow obeys the bounds.", *map(sentence, causes)]), Witness(missing, nodes=tuple(nodes))

    def _cut(self, inside: Array, overloaded: bool, missing: Number) -> list[str]:
        """What must leave or reach these nodes, and the arcs that fall short of it."""
        problem = self.problem
        lower, upper = problem.bounds
        leaving = inside[problem.tail] & ~inside[problem.head]
        entering = inside[problem.head] & ~inside[problem.tail]
        onward, backward = (leaving, entering) if overloaded else (entering, leaving)
        forced = backward & (lower.values > 0)
        room = total(upper.values[onward]) - total(lower.values[backward & ~forced])
        nodes = named(problem.nodes[inside].tolist(), "node")
        duty = f"amount of {spelled(room + missing)} must {'leave' if overloaded else 'reach'} {nodes}"
        duty = f"an {duty}, given the min of {self._arcs(forced)}" if forced.any() else f"a net {duty}"
        causes = [f"{duty}, but the arcs allow at most {spelled(room)}"]
        if onward.any():
            causes.append(f"the only way {'out' if overloaded else 'in'} is by {self._arcs(onward)}")
        return causes

    def _mismatch(self, missing: Number) -> str:
        """For a witness with no node of the user's: the amount does not suit the sources' or the sinks' bounds."""
        problem = self.problem
        if problem.amount is not None and problem.fair in ("sources", "sinks"):
            carriers = problem.carriers()
            box, ends = problem.network.arcs.at(carriers.arcs), named(carriers.labels.tolist(), self.terms.member)
            opening = f"the amount is {spelled(problem.amount)}, but"
            if (least := total(box.lower.values)) > problem.amount:
                return f"{opening} the min of {ends} asks for {spelled(least)}"
            if not box.upper.any_absent() and (most := total(box.upper.values)) < problem.amount:
                return f"{opening} the max of {ends} leaves room for only {spelled(most)}"
        return f"the bounds on the loads fall {counted(missing, 'unit')} short"

    def _arcs(self, rows: Array | Sequence[int]) -> str:
        return named(self.arc_names(rows), "arc")

    def unbounded(self, goal: Goal, cycle: list[tuple[int, int]]) -> str:
        best = {"amount": "largest", "cost": "cheapest"}.get(goal.name, "fairest")
        parts = [
            f"{change} {self._arcs(rows)}"
            for change, sign in (("raising", 1), ("lowering", -1))
            if (rows := [row for row, way in cycle if way == sign])
        ]
        remedy = "Give an amount, or bound" if goal.name == "amount" else "Bound"
        change = " and ".join(parts)
        return f"There is no {best} flow: {change} improves any flow, without end. {remedy} one of these arcs."

    def member_names(self, goal: Fair, labels: list[Any]) -> tuple[list[Any], str]:
        return (self.arc_names(labels), "arc") if goal.name in self.problem.marks else (labels, self.terms.member)

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        amount, extra = self.beyond_base(goal, found, amount)
        action = "carry" if goal.name in self.problem.marks else _VERBS[self.problem.fair]
        predicate = f"must {action}" if goal.direction > 0 else f"can {action} at most"
        text = f"{predicate} {roughly(amount)} {'unit' if amount == 1 else 'units'}{extra}"
        if goal.name not in self.problem.marks or found.inside is None:
            return text
        senders = found.inside[: len(self.problem.nodes)] == (goal.direction > 0)
        way, nodes = ("out of", senders) if 2 * senders.sum() <= len(senders) else ("into", ~senders)
        return f"{text} {way} {named(self.problem.nodes[nodes].tolist(), 'node')}"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem, values = self.problem, flow.arcs[: self.problem.rows]
        at_tail, at_head = inside[problem.tail], inside[problem.head]
        full = at_tail & ~at_head & ~problem.bounds.can_rise(values)
        forced = at_head & ~at_tail & ~problem.bounds.can_fall(values) & (values > 0)
        if goal.name in problem.marks:
            full[goal.arcs[found.members]] = forced[goal.arcs[found.members]] = False
        remedies = [self._new_route(goal, found)]
        if full.any():
            remedies.append(f"raise the max of {self._arcs(full)}")
        if forced.any():
            remedies.append(f"lower the min of {self._arcs(forced)}")
        if goal.direction > 0 and (len(problem.sources) or problem.supply.any()):
            remedies.append("send less")
        return remedies

    def _new_route(self, goal: Fair, found: Bottleneck) -> str:
        """The remedy that needs more than a change of bounds."""
        if goal.direction < 0:
            return "let more flow cross there"
        if goal.name in self.problem.marks:
            return "add parallel routes"
        if len(found.members) == len(goal.arcs):
            return f"add {plural(self.terms.member)}"
        return "add arcs that let other nodes take a share"
