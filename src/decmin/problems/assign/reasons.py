"""Reasons for assignments."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from decmin.core.exact import Array, Number, constant, total
from decmin.core.words import Terms, counted, listed, named, plural, sentence, spelled, verb
from decmin.model.assign import AssignProblem
from decmin.model.goals import Fair, Violation
from decmin.model.network import Flow
from decmin.network.structure import Bottleneck
from decmin.problems.assign.previous import Previous
from decmin.problems.assign.task_columns import TaskColumns
from decmin.problems.reasons import Reasons, Witness


def _among(labels: Array, places: Array) -> list[Any]:
    """The labels at these places, each once."""
    return list(labels[np.bincount(places, minlength=len(labels)) > 0].tolist())


class _Groups(NamedTuple):
    agents: list[Any]
    tasks: list[Any]
    limits: list[str]
    total: bool

    def phrases(self, terms: Terms, bound: str, of_tasks: str) -> list[str]:
        return [
            *[f"{of_tasks}{named(self.tasks, terms.unit)}"] * bool(self.tasks),
            *[f"the {bound} of {named(self.agents, terms.member)}"] * bool(self.agents),
            *[f"the {bound} of {named(self.limits, 'limit group')}"] * bool(self.limits),
            *["the total"] * self.total,
        ]


@dataclass(frozen=True)
class AssignReasons(Reasons):
    problem: AssignProblem
    previous: Previous | None
    task_columns: TaskColumns

    def _pressed(self, inside: Array, flow: Flow | None = None) -> tuple[Array, Array]:
        """For a set that must shed flow: the least that each group pushes in, and those that cap its exits.

        Given a flow, only the groups that are at that bound count.
        """
        layout, closed = self.problem.layout, self.problem.network.closed
        at_tail, at_head = inside[closed.tail[layout.counter]], inside[closed.head[layout.counter]]
        negated = ~layout.receives & (closed.head[layout.counter] == closed.nodes - 1)
        entering, leaving = at_head & ~at_tail, at_tail & ~at_head
        box = closed.arcs.at(layout.counter)
        if flow is not None:
            counts = flow.joined()[layout.counter]
            entering, leaving = entering & ~box.can_fall(counts), leaving & ~box.can_rise(counts)
        # A negated count enters at its upper bound, which is the group's own lower one.
        least = np.where(negated, -box.upper.values, box.lower.values)
        return np.where(np.where(negated, leaving, entering), least, 0), np.where(negated, entering, leaving)

    def _groups(self, chosen: Array) -> _Groups:
        problem, first = self.problem, self.problem.first_group
        agents, tasks, *limits = (chosen[start:end] for start, end in pairwise(first))
        return _Groups(
            problem.agents[agents].tolist(),
            problem.tasks[tasks].tolist(),
            [key for limit, part in zip(problem.limits, limits, strict=False) for key in limit.keys[part].tolist()],
            problem.total is not None and bool(chosen[first[-1] :].any()),
        )

    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        cause, witness = self.shortage(violation, missing)
        return f"No assignment obeys the rules. {cause}", witness

    def shortage(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        problem, (agent, task) = self.problem, self.terms
        inside = np.isin(np.arange(problem.network.nodes + 1), violation.nodes) == violation.overloaded
        least, capping = self._pressed(inside)
        asking, caps = self._groups(least != 0), self._groups(capping)
        at_tail, at_head = (inside[end[: problem.rows]] for end in (problem.network.tail, problem.network.head))
        pinned = at_head & ~at_tail & (problem.units.lower.values > 0)
        asked = total(least) + total(problem.units.lower.values[pinned])
        ends = problem.agents[problem.agent[pinned]].tolist(), problem.tasks[problem.task[pinned]].tolist()
        pins = [f"{who} on {what}" for who, what in zip(*ends, strict=True)]
        askers = asking.phrases(self.terms, "min", "") + [named(pins, "pinned pair")] * bool(pins)

        # The other side of the tasks or the agents that ask for too much.
        allowed = problem.units.can_rise(constant(0, problem.rows))
        tasks, agents, partners = asking.tasks or caps.tasks, asking.agents or caps.agents, None
        if asking.tasks:
            agents = _among(problem.agents, problem.agent[allowed & (least[len(problem.agents) + problem.task] != 0)])
            partners = f"confined to {named(agents, agent)}" if agents else "in no allowed pair"
        elif asking.agents:
            tasks = _among(problem.tasks, problem.task[allowed & (least[problem.agent] != 0)])
            partners = f"confined to {named(tasks, task)}" if tasks else "in no allowed pair"

        places = f"{counted(missing, 'place')} {verb(missing, 'are')} missing"
        if asked < missing:
            lines = [f"the base load of {named(caps.agents, agent)} leaves no room under the max: {places}"]
        else:
            subjects = len(asking.tasks) + bool(asking.agents) + bool(asking.limits) + asking.total + len(pins)
            based = problem.base is not None and problem.base[least[: len(problem.agents)] != 0].any()
            lines = [
                f"{' and '.join(askers)} {verb(subjects, 'need')} {counted(asked, 'place')}"
                f"{' beyond the base load' * bool(based)},"
                f" but at most {spelled(asked - missing)} can be filled: {places}"
            ]
            if partners:
                lines.append(f"{'it is' if len(asking.tasks or asking.agents) == 1 else 'they are'} {partners}")
            if held := caps.phrases(self.terms, "max", "the need of "):
                lines.append(f"what holds the rest back is {' and '.join(held)}")
        witness = Witness(missing, tuple(tasks), tuple(agents), (*asking.limits, *caps.limits))
        return " ".join(map(sentence, lines)), witness

    def member_names(self, goal: Fair, labels: list[Any]) -> tuple[list[Any], str]:
        if self._counts_tasks(goal):
            return [f"{self.terms[side == 'task']} {label}" for side, label in labels], "member"
        return labels, self.terms.member

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        amount, extra = self.beyond_base(goal, found, amount)
        unit = self.terms.unit if (self.problem.need <= 1).all() else "place"
        units = counted(amount, unit if goal.name == "load" else f"marked {unit}")
        if goal.direction < 0:
            return f"can get at most {units}{extra}"
        alone = amount > 0 and len(members) < len(goal.arcs) and not self._counts_tasks(goal)
        return f"{'share' if len(members) > 1 else 'has'} {units}{' that nobody else may take' * alone}{extra}"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem, (agent, task) = self.problem, self.terms
        least, capping = self._pressed(inside, flow)
        others = ~np.isin(problem.layout.counter, goal.arcs[found.members])
        asking, caps = self._groups((least > 0) & others), self._groups(capping & others)
        bounds = [
            f"raise the max of {listed(caps.agents)}" * bool(caps.agents),
            f"raise the limit for {listed(caps.limits, 3)}" * bool(caps.limits),
            f"lower the min of {listed(asking.agents)}" * bool(asking.agents),
            f"lower the min for {listed(asking.limits, 3)}" * bool(asking.limits),
        ]
        everyone = len(found.members) == len(goal.arcs)
        if goal.direction < 0:
            return [
                f"add {plural(task)}" * (not caps.total) if everyone else "allow more pairs",
                f"raise the need of {named(caps.tasks, task)}" * bool(caps.tasks),
                "raise the total" * caps.total,
                *bounds,
            ]
        if self._counts_tasks(goal):
            return ["allow more pairs" * (not everyone), "fill fewer places", *bounds]
        if everyone:
            return [f"add {plural(agent)}", "fill fewer places"]
        member = np.zeros(len(problem.agents), bool)
        member[found.members] = True
        held = member[problem.agent] & (flow.arcs[: problem.rows] > 0) & problem.marks.get(goal.name, True)
        free = held & problem.units.can_fall(flow.arcs[: problem.rows])
        tasks = _among(problem.tasks, problem.task[free])
        return [
            f"allow other {plural(agent)} for {'some of ' * (len(tasks) > 1)}{named(tasks, task)}" * bool(tasks),
            *bounds,
            "unpin some pairs" * bool((held & ~free).any()),
            "lower the base load" * (not held.any()),
        ]

    def _counts_tasks(self, goal: Fair) -> bool:
        return self.problem.fair == "both" and goal.name == "load"
