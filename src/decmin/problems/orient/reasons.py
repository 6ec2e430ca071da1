"""Why an orientation is the best, or why there is none, in words."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from decmin.core.exact import Array, Number, total
from decmin.core.words import counted, named, plural, sentence, spelled
from decmin.model.goals import Fair, Violation
from decmin.model.network import Flow
from decmin.model.orient import OrientProblem
from decmin.network.structure import Bottleneck
from decmin.problems.reasons import Reasons, Witness


@dataclass(frozen=True)
class OrientReasons(Reasons):
    problem: OrientProblem
    counts_directed: bool = field(default=True, kw_only=True)

    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]:
        problem = self.problem
        places = violation.nodes[violation.nodes < len(problem.nodes)]
        nodes = problem.nodes[places].tolist()
        if violation.overloaded:
            room = total(problem.load.upper.values[places])
            cause = f"must carry a load of at least {spelled(room + missing)}, but max allows only {spelled(room)}"
        else:
            room = total(problem.load.lower.values[places])
            cause = f"can get a load of at most {spelled(room - missing)}, but min asks for {spelled(room)}"
        message = f"No orientation obeys the bounds. {sentence(f'{named(nodes, self.terms.member)} {cause}')}"
        return message, Witness(missing, nodes=tuple(nodes))

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        problem, load = self.problem, super().burden(goal, found, members, amount)
        if goal.direction < 0:
            return load
        if goal.name == "load" and len(members) > 1:
            member = np.isin(np.arange(len(problem.nodes)), found.members)
            if total(problem.count[member[problem.u] & member[problem.v]]) == amount:
                return f"have {counted(amount, 'edge')} among them"
        return f"{load} that no other node may take" if len(members) < len(problem.nodes) else load

    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        problem, count = self.problem, len(self.problem.nodes)
        loads, several = flow.loads[:count], len(found.members) > 1
        edges = plural(self.terms.unit)
        others = np.ones(count, bool)
        if goal.name == "load":
            others[found.members] = False
        if goal.direction < 0:
            options = [f"add {edges} at {'these nodes' if several else 'this node'}"]
            needy = others & ~inside[:count] & ~problem.load.can_fall(loads) & (loads > 0)
            if needy.any():
                options.append(f"lower the min of {named(problem.nodes[needy].tolist(), 'node')}")
            return options
        options = [f"remove {edges} {'among them' if several else 'at this node'}"]
        full = others & inside[:count] & ~problem.load.can_rise(loads)
        if full.any():
            options.append(f"raise the max of {named(problem.nodes[full].tolist(), 'node')}")
        tail, head = problem.network.tail[: problem.rows], problem.network.head[: problem.rows]
        if self.counts_directed and (problem.directed & inside[head] & ~inside[tail]).any():
            options.append("free some directed edges")
        if problem.base is not None and (problem.base[inside[:count]] > 0).any():
            options.append("lower the base load")
        return options
