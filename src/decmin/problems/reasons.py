"""Why an answer is the best, or why there is none, in words. Each problem supplies its own nouns and remedies."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, ClassVar, NamedTuple

import numpy as np

from decmin.certify.networks.claims import Claim
from decmin.core.exact import Array, Number, product, total
from decmin.core.words import Terms, about, called, counted, either, listed, roughly, sentence, verb
from decmin.model.goals import Fair, Goal, Violation
from decmin.model.network import Flow
from decmin.model.problem import Problem
from decmin.network.structure import Bottleneck
from decmin.problems.crowd import Crowd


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

    has_shares: ClassVar[bool] = False  # whether its messages compare loads with shares, and not with sizes
    # What a step has settled, for the goals after it.
    settled: ClassVar[dict[str, str]] = {
        "amount": "the largest amount",
        "sheltered": "the fewest edges into the shelter",
        "saturated": "the fewest saturated arcs",
        "draw": "the loads that were drawn",
        "cost": "the lowest cost",
        "score": "the highest score",
        "moves": "the fewest changes",
        "load": "the fairest loads",
    }

    @abstractmethod
    def infeasible(self, violation: Violation, missing: Number) -> tuple[str, Witness]: ...

    @abstractmethod
    def remedies(self, goal: Fair, found: Bottleneck, inside: Array, flow: Flow) -> list[str]:
        """What would help, as `advice` takes it: by default, commands."""

    def burden(self, goal: Fair, found: Bottleneck, members: list[Any], amount: Number) -> str:
        """The predicate of a sentence about the members: that they must carry, or can get at most, this amount."""
        if goal.direction < 0:
            return f"can get a load of at most {about(amount)}"
        return f"{verb(len(members), 'have')} a load of {roughly(amount)}"

    def cause(self, goal: Fair, found: Bottleneck, crowd: Crowd, flow: Flow) -> str:
        """A clause that says what the members have together."""
        return f"{crowd.subject} {self.burden(goal, found, crowd.names, goal.direction * found.amount)}"

    def advice(self, goal: Fair, remedies: list[str], reorder: bool) -> str:
        if reorder:
            remedies = [*remedies, f"put {goal.name} first among the goals"]
        return f"to {'lower' if goal.direction > 0 else 'raise'} that, {either(remedies)}"

    def member_names(self, goal: Fair, labels: list[Any]) -> tuple[list[Any], str]:
        return labels, self.terms.member

    def unbounded(self, goal: Goal, cycle: list[tuple[int, int]]) -> str:
        return f"The goal {goal.name!r} can be improved without end."

    def irreconcilable(self, claim: Claim) -> tuple[str, Any]:
        goal, carriers = self.problem.rival, self.problem.carriers()
        assert goal is not None and claim.solution is not None and claim.rival is not None
        reached = carriers.profile(goal.values(claim.solution.flow))
        best = carriers.profile(goal.values(claim.rival.flow))
        (value, count), theirs = next((one, other) for one, other in zip(reached, best, strict=True) if one != other)
        degree = roughly(-goal.direction * value)
        level = f"out-degree {degree}" if carriers.size is None else f"an out-degree of {degree} times the size"
        enough = theirs[1] if theirs[0] == value else 0
        return (
            "No orientation is fairest by in-degree and by out-degree at once: the fairest by in-degree leave"
            f" {counted(count, 'node')} at {level}, where another leaves {enough}.",
            (reached, best),
        )

    def beyond_base(self, goal: Fair, found: Bottleneck, amount: Number) -> tuple[Number, str]:
        """The amount without the members' base loads, and the words for those."""
        offset = self.problem.carriers(goal.name).offset
        base = 0 if offset is None else total(offset[found.members])
        return amount - base, f", on top of a base load of {roughly(base)}" if base else ""

    def forced(self, goal: Fair, found: Bottleneck, flow: Flow, *, reorder: bool = True) -> str:
        """Why the goal's worst value cannot be better, and what would help.

        `reorder` is whether the earlier goals have a part in that, so that going first might help.
        """
        crowd, earlier = self._crowd(goal, found, flow), self._steps_before(goal)
        carriers = self.problem.carriers(goal.name)
        if (found.inside is None or not crowd.others) and not carriers.loads(flow).any():
            return sentence(f"every {crowd.noun} has 0")
        if found.inside is None:
            return self._bound_alone(goal, found, crowd, earlier)
        opening = self.given(earlier) if reorder else ""
        cause = sentence(opening + self.cause(goal, found, crowd, flow) + crowd.outcome)
        follows_a_goal = reorder and any(name in self.problem.goals for name in earlier)
        advice = self.advice(goal, self.remedies(goal, found, found.inside, flow), follows_a_goal)
        return f"{cause} {sentence(advice)}" if advice else cause

    def given(self, steps: Sequence[str]) -> str:
        """The opening of a sentence that holds only once these steps are settled."""
        if not all(name in self.settled for name in steps):
            return "given the earlier goals, "
        phrases = dict.fromkeys(self.settled[name] for name in steps)
        return f"given {listed(list(phrases), whole=True)}, " if phrases else ""

    def member_has(self, goal: Fair, amount: Number) -> str:
        """The load of one member, such as "a load of 3" or "3 papers"."""
        return f"a load of {roughly(amount)}"

    def _crowd(self, goal: Fair, found: Bottleneck, flow: Flow) -> Crowd:
        carriers = self.problem.carriers(goal.name)
        loads = carriers.loads(flow)
        worst = carriers.profile(loads)[0 if goal.direction > 0 else -1][0]
        if carriers.size is None:
            is_worst = loads == worst
        else:
            scaled = product(loads, carriers.size.denominator * worst.denominator)
            is_worst = scaled == product(carriers.size.values, worst.numerator)
        stuck = found.members[is_worst[found.members]]
        names, noun = self.member_names(goal, carriers.labels[found.members].tolist())
        others, _ = self.member_names(goal, np.delete(carriers.labels, found.members).tolist())
        worst_off, _ = self.member_names(goal, carriers.labels[stuck].tolist())
        return Crowd(
            names,
            others,
            noun,
            list(zip(worst_off, loads[stuck].tolist(), strict=True)),
            goal.direction,
            has_sizes=goal.size is not None,
            has_shares=self.has_shares,
            is_counted=found.surplus is not None,
        )

    def _steps_before(self, goal: Fair) -> list[str]:
        earlier = takewhile(lambda step: step.name != goal.name, self.problem.steps)
        return [step.name for step in earlier if step.name in (*self.settled, *self.problem.goals)]

    def _bound_alone(self, goal: Fair, found: Bottleneck, crowd: Crowd, earlier: list[str]) -> str:
        """For one member whose own bound, from the input or from an earlier goal, is the worst value."""
        who, load = called(crowd.names, crowd.noun), self.member_has(goal, goal.direction * found.amount)
        arcs = self.problem.carriers(goal.name).arcs[found.members]
        box = self.problem.network.closed.arcs.at(arcs)
        bounds = box.lower if goal.direction > 0 else box.upper
        own, base = self.beyond_base(goal, found, goal.direction * found.amount)
        if bounds.any_absent() or total(bounds.values) != own:
            return sentence(f"{self.given(earlier)}{who} always has {load}{crowd.outcome}")
        if goal.direction > 0 and base and not own:
            return sentence(f"{who} has {load} from the base load alone{crowd.outcome}")
        rule = f"the min of {who} asks for" if goal.direction > 0 else f"the max of {who} allows only"
        return sentence(f"{rule} {load}{crowd.outcome}")
