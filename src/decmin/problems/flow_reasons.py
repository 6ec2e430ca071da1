"""Reasons for flows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from decmin._exact import Array, Number, total
from decmin._result import Terms
from decmin._words import counted, shown, spelled
from decmin.model.flow import FlowProblem
from decmin.model.goals import Fair, Goal, Violation
from decmin.model.network import Flow
from decmin.network.structure import Bottleneck
from decmin.problems.reasons import Reasons, Witness, named, sentence

_MEMBERS = {"arcs": "arc", "sources": "source", "sinks": "sink", "inflow": "node"}


@dataclass(frozen=True)
class FlowReasons(Reasons):
    problem: FlowProblem

    @staticmethod
    def of(problem: FlowProblem) -> "FlowReasons":
        return FlowReasons(problem, Terms(_MEMBERS[problem.fair], "unit"))

    def arc_names(self, rows: Any) -> list[str]:
        ends = (self.problem.nodes[end[rows]].tolist() for end in (self.problem.tail, self.problem.head))
        return [f"{shown(tail)}->{shown(head)}" for tail, head in zip(*ends, strict=True)]

    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        problem = self.problem
        if problem.fair == "arcs" and not len(problem.sources) and (balance := total(problem.supply)):
            supplied = total(problem.supply[problem.supply > 0])
            totals = f"the supplies add up to {spelled(supplied)}, but the demands to {spelled(supplied - balance)}"
            message = f"No flow exists: {totals}."
            return message, Witness(missing, nodes=tuple(problem.nodes[violation.nodes].tolist()))
        inside = np.isin(np.arange(len(problem.nodes)), violation.nodes)
        nodes = problem.nodes[inside].tolist()
        start, end = (problem.tail, problem.head)[:: 1 if violation.overloaded else -1]
        way, back = inside[start] & ~inside[end], inside[end] & ~inside[start]
        room = total(problem.bounds.upper.values[way]) - total(problem.bounds.lower.values[back])
        cause = f"the bounds on the loads fall {counted(missing, 'unit')} short"
        if nodes:
            cause = (
                f"a net amount of {spelled(room + missing)} must {'leave' if violation.overloaded else 'reach'}"
                f" {named(nodes, 'node')}, but the arcs allow at most {spelled(room)}"
            )
        lines = ["No flow obeys the bounds.", sentence(cause)]
        if way.any():
            lines.append(
                sentence(
                    f"the only way {'out' if violation.overloaded else 'in'} is by {named(self.arc_names(way), 'arc')}"
                )
            )
        return " ".join(lines), Witness(missing, nodes=tuple(nodes))

    def unbounded(self, goal: Goal, cycle: list[tuple[int, int]]) -> str:
        best = {"amount": "largest", "cost": "cheapest"}.get(goal.name, "fairest")
        parts = [
            f"{change} {named(self.arc_names(rows), 'arc')}"
            for change, sign in (("raising", 1), ("lowering", -1))
            if (rows := [row for row, way in cycle if way == sign])
        ]
        remedy = "Give an amount, or bound" if goal.name == "amount" else "Bound"
        change = " and ".join(parts)
        return f"There is no {best} flow: {change} improves any flow, without end. {remedy} one of these arcs."

    def member_names(self, goal: Fair, labels: list[Any]) -> tuple[list[Any], str]:
        return (self.arc_names(labels), "arc") if goal.name in self.problem.marks else (labels, self.terms.member)

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        text = f"{'must carry' if goal.direction > 0 else 'can carry at most'} {counted(amount, 'unit')}"
        if goal.name not in self.problem.marks or found.inside is None:
            return text
        senders = found.inside[: len(self.problem.nodes)] == (goal.direction > 0)
        way, nodes = ("out of", senders) if 2 * senders.sum() <= len(senders) else ("into", ~senders)
        return f"{text} {way} {named(self.problem.nodes[nodes].tolist(), 'node')}"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem = self.problem
        if goal.direction < 0:
            return ["let more flow cross there"]
        full = inside[problem.tail] & ~inside[problem.head] & ~problem.bounds.can_rise(flow.arcs[: problem.rows])
        if goal.name in problem.marks:
            full[goal.arcs[found.members]] = False
        others = "arcs beside them" if goal.name in problem.marks else "arcs that let other nodes take a share"
        return [
            f"add {others}",
            f"raise the max of {named(self.arc_names(full), 'arc')}" * bool(full.any()),
            "send less",
        ]
