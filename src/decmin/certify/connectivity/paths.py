"""The checker's own test of connectivity: augmenting paths, in plain Python."""

import random
from collections.abc import Container, Iterable, Iterator
from functools import cached_property

import numpy as np

from decmin.core.exact import Array, subtract
from decmin.model.orient import OrientProblem


class Digraph:
    """Half `2e` stands for the copies of edge `e` that point at its head, and half `2e + 1` for the others."""

    def __init__(self, nodes: int, tail: Array, head: Array, along: Array, against: Array) -> None:
        self.copies: list[int] = np.column_stack([along, against]).ravel().tolist()
        starts = np.column_stack([tail, head]).ravel()
        ends = np.column_stack([head, tail]).ravel()
        halves = np.argsort(ends, kind="stable")
        self._first: list[int] = np.searchsorted(ends[halves], np.arange(nodes + 1)).tolist()
        self._others, self._halves = starts[halves].tolist(), halves.tolist()

    def _around(self, node: int) -> Iterator[tuple[int, int]]:
        """Each neighbour, and the half from it."""
        span = slice(self._first[node], self._first[node + 1])
        return zip(self._others[span], self._halves[span], strict=True)

    @cached_property
    def _links(self) -> list[list[tuple[int, int]]]:
        return [list(self._around(node)) for node in range(len(self._first) - 1)]

    def crossing(self, side: set[int], inward: bool) -> Iterator[int]:
        """The halves that enter the side, or that leave it."""
        for node in side:
            for other, half in self._around(node):
                if other not in side:
                    yield half if inward else half ^ 1

    def across(self, side: set[int], inward: bool) -> int:
        """The number of arcs that enter the side, or that leave it."""
        arcs = self._entering if inward else self._leaving
        return sum([copies for node in side for other, copies in arcs[node] if other not in side])

    @cached_property
    def _entering(self) -> list[list[tuple[int, int]]]:
        """For each node, the other ends and the copies of the arcs that enter it."""
        return [self._open(links, 0) for links in self._links]

    @cached_property
    def _leaving(self) -> list[list[tuple[int, int]]]:
        return [self._open(links, 1) for links in self._links]

    def _open(self, links: list[tuple[int, int]], turn: int) -> list[tuple[int, int]]:
        return [(other, copies) for other, half in links if (copies := self.copies[half ^ turn])]

    def joins(self, root: int, terminals: Iterable[int], paths: int, *, back: bool = False) -> bool:
        """Whether each terminal has so many arc-disjoint paths from the root, or `back` to it.

        A node that has them may serve as a source for the others, which keeps the searches short.
        """
        order, sources = list(terminals), {root}
        if paths == 1:
            return self._reached(root, back).issuperset(order)
        random.Random(0).shuffle(order)
        order.sort(key=lambda node: -len(self._links[node]).bit_length())  # a hub is dear to search through
        for node in order:
            if node not in sources and not self.has_paths(sources, node, paths, back):
                return False
            sources.add(node)
        return True

    def has_paths(self, sources: Container[int], sink: int, paths: int, back: bool = False) -> bool:
        moved: dict[int, int] = {}
        while paths > 0:
            if not (path := self._path(sources, sink, back, moved)):
                return False
            amount = min(self.copies[half] + moved.get(half, 0) for half in path)
            for half in path:
                moved[half] = moved.get(half, 0) - amount
                moved[half ^ 1] = moved.get(half ^ 1, 0) + amount
            paths -= amount
        return True

    def _reached(self, root: int, back: bool) -> set[int]:
        arcs = self._entering if back else self._leaving
        reached, queue = {root}, [root]
        for node in queue:  # which grows
            fresh = {other for other, _ in arcs[node]} - reached
            reached |= fresh
            queue += fresh
        return reached

    def _path(self, sources: Container[int], sink: int, back: bool, moved: dict[int, int]) -> list[int]:
        """The halves of a shortest path from a source, after the copies have changed by `moved`. It may be empty."""
        copies = self.copies
        onward, queue = {sink: (sink, 0)}, [sink]
        for node in queue:  # which grows
            for other, half in self._links[node]:
                if other not in onward and copies[half ^ back] + moved.get(half ^ back, 0) > 0:
                    onward[other] = node, half ^ back
                    if other in sources:
                        path = []
                        while other != sink:
                            other, half = onward[other]
                            path.append(half)
                        return path
                    queue.append(other)
        return []


def digraph_at(problem: OrientProblem, values: Array) -> Digraph:
    """The digraph in which `values` copies of each edge point at `v`."""
    return Digraph(len(problem.nodes), problem.u, problem.v, values, subtract(problem.count, values))
