"""The exchange graph of several independent sets, one from each matroid.

Its nodes are the elements and the groups. To stand on a node is to owe it one more use.

- A group leads to each of its elements that may be used once more.
- An element leads to each member that it can replace in some set, and to its group if it is in use.

A search marks every member of a circuit as it scans it. So its paths have no shortcuts, and their exchanges stay
valid when made from the last to the first. (Edmonds, "Minimum partition of a matroid into independent subsets".)
"""

from collections import defaultdict, deque
from collections.abc import Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from decmin._control import Control
from decmin._exact import Number
from decmin.matroids.independent import IndependentSet, Memo
from decmin.matroids.matroid import Matroid


@dataclass(eq=False, slots=True)
class Group:
    """Elements whose uses add up to one load. The load and its bounds include `base`."""

    label: Hashable
    elements: list[Hashable]
    lower: int
    upper: int | None
    base: int
    size: Number

    def has_room(self, load: int) -> bool:
        return self.upper is None or load < self.upper


class Step(NamedTuple):
    """An arc of a path. If `within` is a set, `tail` replaces `head` there."""

    tail: Hashable
    within: IndependentSet | None
    head: Hashable


class Path(NamedTuple):
    """The arcs from `end` back to the start. If `taker` is a set, it accepts `end`."""

    end: Hashable
    taker: IndependentSet | None
    steps: list[Step]


@dataclass
class Closed:
    """The nodes of failed searches, in order. No arc leaves them, so later searches pass them by."""

    nodes: dict[Hashable, None] = field(default_factory=dict)
    memos: defaultdict[IndependentSet, Memo] = field(default_factory=lambda: defaultdict(dict))


class ExchangeGraph:
    def __init__(self, matroids: Sequence[Matroid], groups: Iterable[Group], disjoint: bool, control: Control) -> None:
        self.control = control
        self.sets: list[IndependentSet] = []
        self.homes: dict[Hashable, list[IndependentSet]] = {}  # the sets that an element may join
        for matroid in matroids:
            control.check()
            self.sets.append(matroid._independent_set(control))
            for element in matroid.ground:
                self.homes.setdefault(element, []).append(self.sets[-1])
        self.most_uses = {element: 1 if disjoint else len(homes) for element, homes in self.homes.items()}
        self.uses = dict.fromkeys(self.homes, 0)
        self.group = {element: group for group in groups for element in group.elements}
        self._open = dict(self.homes)  # elements that some set may still accept; a refusal is final

    @property
    def trusted(self) -> bool:
        return all(chosen.trusted for chosen in self.sets)

    def taker(self, element: Hashable) -> IndependentSet | None:
        """A set that accepts the element as it stands."""
        homes = self._open.get(element, [])
        for place, chosen in enumerate(homes):
            if element not in chosen.members and chosen.accepts(element):
                self._open[element] = homes[place:]
                return chosen
        self._open.pop(element, None)
        return None

    def search(self, start: Hashable, closed: Closed, goal: Container[Hashable] = ()) -> Path | None:
        """A path to `goal`, or to an element that some set accepts. Without one, all that was reached is closed."""
        if start in closed.nodes:
            return None
        if (taker := self.taker(start)) is not None or start in goal:
            closed.memos.clear()
            return Path(start, taker, [])
        arrivals: dict[Hashable, Any] = {start: None}
        queue, shut, still_open = deque([start]), closed.nodes, self._open
        while queue:
            self.control.check()
            tail = queue.popleft()
            for within, heads in self._arcs(tail, closed):
                for head in heads:
                    if head in arrivals or head in shut:
                        continue
                    arrivals[head] = tail, within
                    if (head in still_open and (taker := self.taker(head)) is not None) or head in goal:
                        closed.memos.clear()
                        return Path(head, taker, trace(arrivals, head))
                    queue.append(head)
        shut.update(dict.fromkeys(arrivals))
        return None

    def follow(self, path: Path) -> None:
        if path.taker is not None:
            path.taker.add(path.end)
            self.uses[path.end] += 1
        for tail, within, head in path.steps:
            if within is not None:
                within.swap(tail, head)
                self.uses[tail] += 1
                self.uses[head] -= 1

    def _arcs(self, tail: Hashable, closed: Closed) -> Iterable[tuple[IndependentSet | None, Iterable[Hashable]]]:
        if isinstance(tail, Group):
            uses, most = self.uses, self.most_uses
            yield None, (element for element in tail.elements if uses[element] < most[element])
            return
        if self.uses[tail] and self.group:
            yield None, (self.group[tail],)
        for chosen in self.homes[tail]:
            if tail not in chosen.members:
                yield chosen, chosen.circuit(tail, closed.memos[chosen])


def trace(arrivals: dict[Hashable, Any], node: Hashable) -> list[Step]:
    """The arcs by which a search came to `node`, last first."""
    steps = []
    while arrivals[node] is not None:
        tail, within = arrivals[node]
        steps.append(Step(tail, within, node))
        node = tail
    return steps
