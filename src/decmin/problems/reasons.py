"""Why an answer is the best, or why there is none, in words. Each problem supplies its own nouns and remedies."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from decmin._exact import Array, Number, profile, ratio, total
from decmin._result import Terms
from decmin._words import counted, listed, spelled
from decmin.certify.claims import Claim
from decmin.model.goals import Fair, Goal, Violation
from decmin.model.network import Flow
from decmin.model.problem import Problem
from decmin.network.structure import Bottleneck


class Witness(NamedTuple):
    """Why there is no answer: these together lack `missing` units. Fields of other problems are empty."""

    missing: Number
    tasks: tuple[Hashable, ...] = ()
    agents: tuple[Hashable, ...] = ()
    limits: tuple[str, ...] = ()
    nodes: tuple[Hashable, ...] = ()


def named(labels: Sequence[Hashable], noun: str) -> str:
    """Such as "paper 17", or "3 papers (4, 9 and 17)"."""
    return f"{noun} {listed(labels)}" if len(labels) == 1 else f"{counted(len(labels), noun)} ({listed(labels)})"


def verb(count: Number, plain: str) -> str:
    """The verb's form after a subject of this count."""
    return plain if count != 1 else {"are": "is", "have": "has"}.get(plain, plain + "s")


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "."


def either(options: Sequence[str]) -> str:
    return ", or ".join(option for option in options if option)


@dataclass(frozen=True)
class Reasons(ABC):
    problem: Problem
    terms: Terms

    @abstractmethod
    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]: ...

    @abstractmethod
    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        """The predicate of a sentence about the members: that they must carry, or can get at most, this amount."""

    @abstractmethod
    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]: ...

    def member_names(self, goal: Fair, labels: list[Any]) -> tuple[list[Any], str]:
        return labels, self.terms.member

    def unbounded(self, goal: Goal, cycle: list[tuple[int, int]]) -> str:
        return f"The goal {goal.name!r} can be improved without end."

    def irreconcilable(self, claim: Claim) -> tuple[str, Any]:
        goal = self.problem.rival
        assert goal is not None and claim.solution is not None and claim.rival is not None
        reached, best = (profile(goal.values(one.flow), goal.size) for one in (claim.solution, claim.rival))
        ours, theirs = next((a, b) for a, b in zip(reached, best, strict=True) if a != b)
        value = spelled(-goal.direction * ours[0])
        enough = theirs[1] if theirs[0] == ours[0] else 0
        return (
            "No orientation is fairest by in-degree and by out-degree at once: the fairest by in-degree leave"
            f" {counted(ours[1], 'node')} at out-degree {value}, where another leaves {enough}.",
            (reached, best),
        )

    def forced(self, goal: Fair, found: Bottleneck, flow: Flow) -> str:
        """Why the goal's worst value cannot be better, and what would help."""
        carriers, sign = self.problem.carriers(goal.name), goal.direction
        labels = carriers.labels[found.members].tolist()
        names, noun = self.member_names(goal, labels)
        values = carriers.profile(carriers.loads(flow))
        worst, count = values[0 if sign > 0 else -1]
        bound = f"{'at least' if sign > 0 else 'at most'} {spelled(worst)}"
        if carriers.size is not None:
            size = ratio(total(carriers.size.values[found.members]), carriers.size.denominator)
            bound += f" for each unit of size (of {spelled(size)} in all)"
        before = self.problem.goals[: self.problem.goals.index(goal.name)]
        before = tuple(name for name in before if any(step.name == name for step in self.problem.steps))
        opening = f"for the goal {goal.name!r}, " if goal.name != "load" else ""
        opening += f"among the answers that are best for {listed(before)}, " if before else ""
        if found.inside is None and values == [(0, len(carriers.arcs))]:
            return sentence(f"{opening}every {noun} has 0")
        if found.inside is None:
            return sentence(f"{opening}{named(names, noun)} has {bound} by its own bounds")

        subject = named(names, noun)
        if len(names) > 1:
            subject = f"the {counted(len(names), noun)}" if len(names) == len(carriers.arcs) else f"these {subject}"
        outcome = f", so one of them has {bound}" if len(names) > 1 else f", which is {bound}" if carriers.size else ""
        lines = [sentence(f"{opening}{subject} {self.burden(goal, found, labels, sign * found.amount)}{outcome}")]
        if count > 1 and not self.problem.fractional:
            lines.append(sentence(f"at best, {counted(count, noun)} are at that level"))
        remedies = [
            *self.remedies(goal, found, found.inside, flow),
            f"put {goal.name} first among the goals" * bool(before),
        ]
        change = "to lower it," if sign > 0 else "to raise it,"
        if found.surplus is not None and not self.problem.fractional:
            change += f" their load must {'fall' if sign > 0 else 'rise'} by {spelled(found.surplus)}:"
        lines.append(sentence(f"{change.replace('their', 'its') if len(names) == 1 else change} {either(remedies)}"))
        return " ".join(lines)
