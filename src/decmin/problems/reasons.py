"""Why an answer is the best, or why there is none, in words. Each problem supplies its own nouns and remedies."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple

from decmin.certify.networks.claims import Claim
from decmin.core.exact import Array, Number, product, profile, ratio, total
from decmin.core.words import Terms, counted, either, listed, named, sentence, spelled
from decmin.model.goals import Cost, Fair, Goal, Keep, Violation
from decmin.model.network import Flow
from decmin.model.problem import Problem
from decmin.network.structure import Bottleneck

_IMPLIED = {  # the goals that a problem adds to the user's
    "amount": "reach the largest amount",
    "sheltered": "let the fewest edges into the shelter",
    "saturated": "saturate the fewest arcs",
}


class Witness(NamedTuple):
    """Why there is no answer: these together lack `missing` units. Fields of other problems are empty."""

    missing: Number
    tasks: tuple[Hashable, ...] = ()
    agents: tuple[Hashable, ...] = ()
    limits: tuple[str, ...] = ()
    nodes: tuple[Hashable, ...] = ()

    @property
    def rules(self) -> tuple[str, ...]:
        """The sentences that cannot hold together. It is no field, so that a witness keeps its length."""
        return tuple(getattr(self, "_rules", ()))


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
        size, degrees = self.problem.carriers().size, (goal.values(one.flow) for one in (claim.solution, claim.rival))
        reached, best = (profile(product(d, size.denominator), size.values) if size else profile(d) for d in degrees)
        ours, theirs = next((a, b) for a, b in zip(reached, best, strict=True) if a != b)
        value = spelled(-goal.direction * ours[0]) + " for each unit of size" * bool(size)
        enough = theirs[1] if theirs[0] == ours[0] else 0
        return (
            "No orientation is fairest by in-degree and by out-degree at once: the fairest by in-degree leave"
            f" {counted(ours[1], 'node')} at out-degree {value}, where another leaves {enough}.",
            (reached, best),
        )

    def beyond_base(self, goal: Fair, found: Bottleneck, amount: Number) -> tuple[Number, str]:
        """The amount without the members' base loads, and the words for those."""
        offset = self.problem.carriers(goal.name).offset
        base = 0 if offset is None else total(offset[found.members])
        return amount - base, f", on top of a base load of {spelled(base)}" if base else ""

    def forced(self, goal: Fair, found: Bottleneck, flow: Flow, *, reorder: bool = True) -> str:
        """Why the goal's worst value cannot be better, and what would help. `reorder` is whether going first might."""
        carriers, sign = self.problem.carriers(goal.name), goal.direction
        labels = carriers.labels[found.members].tolist()
        names, noun = self.member_names(goal, labels)
        several, everyone = len(names) > 1, len(names) == len(carriers.arcs)
        values = carriers.profile(carriers.loads(flow))
        worst, count = values[0 if sign > 0 else -1]
        bound = f"{'at least' if sign > 0 else 'at most'} {spelled(worst)}"
        if carriers.size is not None:
            size = ratio(total(carriers.size.values[found.members]), carriers.size.denominator)
            bound += f" for each unit of size ({'the sizes add up to' if several else 'the size is'} {spelled(size)})"
        before, among = self._earlier(goal)
        opening = f"for the goal {goal.name!r}, " * (goal.name != "load")
        subject = named(names, noun)
        if (found.inside is None or everyone) and values == [(0, len(carriers.arcs))]:
            return sentence(f"{opening}every {noun} has 0")
        if found.inside is None and self._is_own_bound(goal, found):
            return sentence(f"{opening}{subject} has {bound} by its own {'min' if sign > 0 else 'max'}")
        if found.inside is None:
            return sentence(f"{opening}{among}{subject} always has {bound}")

        if several:
            subject = f"the {counted(len(names), noun)}" if everyone else f"these {subject}"
        outcome = f", so one of them has {bound}" if several else f", which is {bound}" if carriers.size else ""
        lines = [f"{opening}{among}{subject} {self.burden(goal, found, labels, sign * found.amount)}{outcome}"]
        if count > 1 and not self.problem.fractional:
            lines.append(f"at best, {counted(count, noun)} are at that level")
        change = "to lower it," if sign > 0 else "to raise it,"
        if found.surplus is not None and not self.problem.fractional:
            whose, way = "their" if several else "the", "fall" if sign > 0 else "rise"
            change += f" {whose} load must {way} by {spelled(found.surplus)}:"
        first = f"put {goal.name} first among the goals" * (reorder and bool(before))
        lines.append(f"{change} {either([*self.remedies(goal, found, found.inside, flow), first])}")
        return " ".join(map(sentence, lines))

    def _earlier(self, goal: Fair) -> tuple[list[str], str]:
        """The user's goals before this one, and words for the answers that all earlier steps leave."""
        before, conditions = [], []
        for step in self.problem.steps:
            if isinstance(step, Fair) and step.name == goal.name:
                break
            if isinstance(step, Keep):
                conditions.append("have the loads that were drawn")
            elif isinstance(step, Cost) and step.name in _IMPLIED:
                conditions.append(_IMPLIED[step.name])
            elif step.name in self.problem.goals:
                before.append(step.name)
        conditions = [*dict.fromkeys(conditions), *[f"are best for {listed(before)}"] * bool(before)]
        return before, f"among the answers that {' and '.join(conditions)}, " * bool(conditions)

    def _is_own_bound(self, goal: Fair, found: Bottleneck) -> bool:
        """Whether the input itself bounds the one member at its value, and not some earlier goal."""
        arcs = self.problem.carriers(goal.name).arcs[found.members]
        box = self.problem.network.closed.arcs.at(arcs)
        bounds = box.lower if goal.direction > 0 else box.upper
        own = self.beyond_base(goal, found, goal.direction * found.amount)[0]
        return not bounds.any_absent() and total(bounds.values) == own
