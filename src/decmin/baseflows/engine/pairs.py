"""Two sets or functions on one ground set, as a submodular flow from one copy of it to another."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from decmin.baseflows.engine.costs import Mirrored
from decmin.baseflows.engine.solver import Answer, BaseFlow, Part
from decmin.certify.baseflows import Goal
from decmin.core.exact import constant
from decmin.core.words import listed, spelled
from decmin.errors import InfeasibleError, UnboundedError
from decmin.model.network import Box, Network
from decmin.polyhedra.oracles.operations import Affine


def paired(first: Part, second: Part, goals: Sequence[Goal], fractional: bool = False) -> BaseFlow:
    """Arc `s` carries the common load of the elements at place `s`: the first part supplies it, the second takes it."""
    count = len(first.places)
    ends = np.arange(2 * count, dtype=np.int32).reshape(2, count)
    free, conserved = Box.repeated(None, None, count), Box.repeated(0, 0, 2 * count)
    mirrored = replace(
        second,
        places=[count + place for place in second.places],
        oracle=second.oracle and Affine(second.oracle, -1, [0] * count),
        function=second.function and Mirrored(second.function),
        start=second.start and [-load for load in second.start],
    )
    return BaseFlow(
        Network(ends[0], ends[1], free, constant(0, 2 * count), conserved), [first, mirrored], goals, fractional
    )


def require_optimal(answer: Answer, ground: Sequence[Hashable]) -> None:
    """Raise the error that the status calls for. Places beyond `ground` hold minus the total."""
    count = len(answer.flow.arcs)
    if answer.status == "infeasible":
        inside = [s for s in range(count) if s in answer.violated]
        sides = ["first", "second"]
        if 2 * count in answer.violated or inside[-1] >= len(ground):
            inside, sides = [s for s in range(len(ground)) if s not in answer.violated], sides[::-1]
        totals = sum(answer.supplies[s] for s in inside), -sum(answer.supplies[count + s] for s in inside)
        labels = [ground[s] for s in inside]
        raise InfeasibleError(
            f"there is no common point: the {sides[0]} gives {listed(labels)} at least {spelled(max(totals))} in all,"
            f" and the {sides[1]} at most {spelled(min(totals))}",
            frozenset(labels),
            answer,
        )
    if answer.status != "optimal":
        cycle = [(ground[arc], sign) for arc, sign in answer.circuit if arc < len(ground)]
        subject = "the cost" if answer.problem.goals[len(answer.proofs)].name == "cost" else "the fairness"
        if answer.status == "runaway":
            raise answer.runaway(subject, cycle)
        moves = listed([f"{'raising' if sign > 0 else 'lowering'} {label}" for label, sign in cycle])
        raise UnboundedError(f"there is no best point: {moves} improves {subject} without end", cycle, answer)
