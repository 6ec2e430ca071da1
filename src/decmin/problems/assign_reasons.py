"""Reasons for assignments."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from decmin._exact import Array, Number, constant, total
from decmin._words import counted, listed, plural, spelled
from decmin.model.assign import AssignProblem
from decmin.model.goals import Fair, Violation
from decmin.model.network import Flow
from decmin.network.structure import Bottleneck
from decmin.problems.previous import Previous
from decmin.problems.reasons import Reasons, Witness, named, sentence, verb


@dataclass(frozen=True)
class AssignReasons(Reasons):
    problem: AssignProblem
    previous: Previous | None

    def _pressed(self, inside: Array) -> tuple[Array, Array]:
        """For a set that must shed flow, the groups whose lower bounds push it in, and whose upper bounds keep it in."""
        layout, closed = self.problem.layout, self.problem.network.closed
        at_tail, at_head = inside[closed.tail[layout.counter]], inside[closed.head[layout.counter]]
        mirrored = ~layout.receives & (closed.head[layout.counter] == closed.nodes - 1)
        entering, leaving = at_head & ~at_tail, at_tail & ~at_head
        box = closed.arcs.at(layout.counter)
        least = np.where(mirrored, -box.upper.values, box.lower.values)
        return np.where(mirrored, leaving, entering) & (least != 0), np.where(mirrored, entering, leaving)

    def _parts(self, groups: Array) -> tuple[list[Any], list[Any], list[str], bool]:
        """The agents, tasks and limit groups in a mask of groups, and whether the total is among them."""
        problem, first = self.problem, self.problem.first_group
        limits = [
            key
            for limit, start in zip(problem.limits, first[2:], strict=False)
            for key in limit.keys[groups[start : start + len(limit.keys)]].tolist()
        ]
        has_total = problem.total is not None and bool(groups[first[-1] :].any())
        return (
            problem.agents[groups[: first[1]]].tolist(),
            problem.tasks[groups[first[1] : first[2]]].tolist(),
            limits,
            has_total,
        )

    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        problem, (agent, task) = self.problem, self.terms
        inside = np.zeros(problem.network.nodes + 1, bool)
        inside[violation.nodes] = True
        inside = inside if violation.overloaded else ~inside
        asking, capping = self._pressed(inside)
        agents, tasks, limits, has_total = self._parts(asking)
        full_agents, full_tasks, full_limits, total_caps = self._parts(capping)
        at_tail, at_head = (inside[end[: problem.rows]] for end in (problem.network.tail, problem.network.head))
        pinned = at_head & ~at_tail & (problem.units.lower.values > 0)
        allowed = problem.units.can_rise(constant(0, problem.rows))

        box = problem.network.closed.arcs.at(problem.layout.counter[asking])
        mirrored = ~problem.layout.receives[asking] & (problem.layout.counter[asking] >= len(problem.network.tail))
        asked = total(np.where(mirrored, -box.upper.values, box.lower.values)) + total(
            problem.units.lower.values[pinned]
        )
        pins = [
            f"{a} on {t}"
            for a, t in zip(
                problem.agents[problem.agent[pinned]].tolist(),
                problem.tasks[problem.task[pinned]].tolist(),
                strict=True,
            )
        ]
        askers = [
            *([named(tasks, task)] if tasks else []),
            *([f"the min of {named(agents, agent)}"] if agents else []),
            *([f"the min of {named(limits, 'limit group')}"] if limits else []),
            *([named(pins, "pinned pair")] if pins else []),
            *(["the total"] if has_total else []),
        ]
        caps = [
            *([f"the max of {named(full_agents, agent)}"] if full_agents else []),
            *([f"the need of {named(full_tasks, task)}"] if full_tasks else []),
            *([f"the max of {named(full_limits, 'limit group')}"] if full_limits else []),
            *(["the total"] if total_caps else []),
        ]
        partners, partner = full_agents, agent
        if tasks:
            partners = problem.agents[
                np.unique(problem.agent[allowed & asking[len(problem.agents) + problem.task]])
            ].tolist()
        elif agents:
            partners, partner = problem.tasks[np.unique(problem.task[allowed & asking[problem.agent]])].tolist(), task

        places = f"{counted(missing, 'place')} {verb(missing, 'are')} missing"
        if not askers or asked < missing:
            lines = [f"the base load of {named(full_agents, agent)} leaves no room under the max: {places}"]
        else:
            count = len(tasks) if tasks and len(askers) == 1 else len(askers)
            lines = [
                f"{' and '.join(askers)} {verb(count, 'need')} {counted(asked, 'place')}, but at most {spelled(asked - missing)} can be filled: {places}"
            ]
            if tasks or agents:
                subject = "it is" if len(tasks or agents) == 1 else "they are"
                lines.append(
                    f"{subject} confined to {named(partners, partner)}" if partners else f"{subject} in no allowed pair"
                )
            if caps:
                lines.append(f"what holds the rest back is {' and '.join(caps)}")
        witness = Witness(
            missing,
            tuple(tasks or (partners if agents else full_tasks)),
            tuple(partners if tasks else agents or full_agents),
            (*limits, *full_limits),
        )
        return " ".join(["No assignment obeys the rules.", *map(sentence, lines)]), witness

    def member_names(self, goal: Fair, labels: list[Any]) -> tuple[list[Any], str]:
        if self.problem.fair == "both" and goal.name == "load":
            return [f"{self.terms[side == 'task']} {label}" for side, label in labels], "member"
        return labels, self.terms.member

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        offset = self.problem.carriers(goal.name).offset
        base = 0 if offset is None else total(offset[found.members])
        unit = self.terms.unit if (self.problem.need <= 1).all() else "place"
        units = counted(amount - base, unit if goal.name == "load" else f"marked {unit}")
        extra = f", on top of a base load of {spelled(base)}" if base else ""
        if goal.direction < 0:
            return f"can get at most {units}{extra}"
        alone = len(members) < len(goal.arcs)
        return f"{'share' if len(members) > 1 else 'has'} {units}{' that nobody else may take' * alone}{extra}"

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem, (agent, task) = self.problem, self.terms
        if goal.direction < 0:
            return [f"allow them more {plural(task)}", f"raise the needs of the {plural(task)} open to them"]
        if len(found.members) == len(goal.arcs) or (problem.fair == "both" and goal.name == "load"):
            return [f"add {plural(agent)}", "fill fewer places"]
        member = np.zeros(len(problem.agents), bool)
        member[found.members] = True
        held = member[problem.agent] & (flow.arcs[: problem.rows] > 0) & problem.marks.get(goal.name, True)
        free = held & problem.units.can_fall(flow.arcs[: problem.rows])
        tasks = problem.tasks[np.unique(problem.task[free])].tolist()
        counts = flow.joined()[problem.layout.counter]
        capped = self._pressed(inside)[1] & ~problem.network.closed.arcs.at(problem.layout.counter).can_rise(counts)
        capped[found.members] = False
        full_agents, _, limits, _ = self._parts(capped)
        return [
            f"allow another {agent} for {'one of ' * (len(tasks) > 1)}{named(tasks, task)}" * bool(tasks),
            f"raise the max of {listed(full_agents)}" * bool(full_agents),
            f"raise the limit for {listed(limits, 3)}" * bool(limits),
            "unpin some of their pairs" * bool((held & ~free).any()),
            "lower their base loads" * (not held.any()),
        ]
