"""The members of a goal who are stuck with its worst value, as the subject of a sentence."""

from dataclasses import dataclass
from typing import Any

from decmin.core.exact import Number
from decmin.core.words import about, called, counted, listed, roughly, shown
from decmin.model.goals import Fair
from decmin.model.network import Flow, Network
from decmin.network.structure import Bottleneck

_FEW = 4


@dataclass(frozen=True)
class Crowd:
    """Members who cannot pass their load on; or, if `direction` is -1, who cannot get more."""

    names: list[Any]
    others: list[Any]  # the rest of the goal's members
    noun: str
    worst: list[tuple[Any, Number]]  # those of `names` who have the worst value, with their loads
    direction: int
    has_sizes: bool
    has_shares: bool  # whether the reader knows of shares, which then stand for the sizes
    is_counted: bool = True  # whether it is proved that no fewer can have the worst value

    @property
    def is_nearly_everyone(self) -> bool:
        """Whether it is shorter to name those who are left out."""
        return 0 < len(self.others) <= _FEW < len(self.names)

    @property
    def subject(self) -> str:
        if len(self.names) > 1 and not self.others:
            return f"the {counted(len(self.names), self.noun)}"
        if self.is_nearly_everyone:
            return f"the {counted(len(self.names), self.noun)} other than {listed(self.others)}"
        return called(self.names, self.noun)

    @property
    def outcome(self) -> str:
        """What follows for one member from what they have together. It goes on from a clause, with its comma."""
        if self.has_sizes:
            extreme = f"the {'most' if self.direction > 0 else 'least'} in proportion to size"
            if self.has_shares:
                extreme = f"the furthest {'above' if self.direction > 0 else 'below'} their share"
            if len(self.names) == 1:
                return f", {extreme}"
            loads = [f"{shown(name)} with {about(load)}" for name, load in self.worst[:_FEW]]
            if self.worst[_FEW:]:
                loads.append(counted(len(self.worst) - _FEW, "other"))
            return f", which leaves {listed(loads, whole=True)}, {extreme}" if loads else ""
        if len(self.names) == 1 or not self.worst:
            return ""
        load = roughly(self.worst[0][1])
        if not self.is_counted:
            return f", so one of them has {'at least' if self.direction > 0 else 'at most'} {load}"
        if self.direction < 0:
            load = f"only {load}" if self.worst[0][1] > 0 else load
        if len(self.worst) == len(self.names):
            return f", so each has {load}"
        return (
            f", so one of them has {load}" if len(self.worst) == 1 else f", so {len(self.worst):,} of them have {load}"
        )


def depends_on_earlier_goals(closed: Network, goal: Fair, found: Bottleneck, flow: Flow) -> bool:
    """Whether the input's own bounds leave another way past the bottleneck, which an earlier goal then closed."""
    if found.inside is None:
        return False
    at_tail, at_head = found.inside[closed.tail], found.inside[closed.head]
    values = flow.joined()
    slack = (at_tail & ~at_head & closed.arcs.can_rise(values)) | (at_head & ~at_tail & closed.arcs.can_fall(values))
    slack[goal.arcs[found.members]] = False
    return bool(slack.any())
