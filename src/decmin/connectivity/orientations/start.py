"""Some orientation that is connected enough, or sets that show that there is none. Bounds on terminals are ignored.

One copy of the graph gets the paths from the root, and a reversed copy those back to it. Then load moves within each
until they have the same in-degrees. See Frank, "On the orientation of graphs" (1980). A strong orientation needs only
a few flows and one depth-first search.
"""

from typing import NamedTuple

import numpy as np

from decmin import _cuts
from decmin._cuts import Cuts
from decmin.certify.connectivity.problem import ConnectedProblem
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, add, compact, constant, replaced, subtract, sums
from decmin.network import kernel

Side = tuple[Array, bool]  # nodes, and whether they are the set or all that it lacks

_JOINING_ROUNDS = 10
_ODD_FACTOR = np.uint64(0x9E3779B97F4A7C15)


class NoOrientationError(Exception):
    """The `sets` need more entering arcs than they can get."""

    def __init__(self, sets: list[Side]) -> None:
        super().__init__(sets)
        self.sets = sets


def build_digraph(problem: ConnectedProblem, values: Array) -> Cuts:
    return _cuts_of(problem, problem.u, problem.v, values, problem.outward, problem.inward)


def is_connected(problem: ConnectedProblem, values: Array) -> bool:
    halves = (_one_way(problem, values, back) for back in (False, True))
    return not any(graph.missing(problem.terminal_nodes).any() for graph in halves)


def find_connected(problem: ConnectedProblem) -> Array:
    """The values of an orientation with the fixed loads, which some orientation must have."""
    guess = _guess_fairest(problem, _orient_along_trails(problem))
    if problem.is_strong:
        strengthened = _strengthen(problem, guess)
        if not _strong_components(problem, strengthened).any():
            return strengthened
    away = _one_way(problem, guess, False)
    _complete_paths(problem, away, problem.outward, False)
    if problem.inward:
        toward = _one_way(problem, away.values(), True)
        _complete_paths(problem, toward, problem.inward, True)
        _Meeting(problem, away, toward).run()
    return away.values()


def _cuts_of(problem: ConnectedProblem, tail: Array, head: Array, values: Array, outward: int, inward: int) -> Cuts:
    along, against = compact(values), compact(subtract(problem.count, values))
    return Cuts(len(problem.nodes), tail, head, along, against, problem.root, outward, inward, checkpoint)


def _one_way(problem: ConnectedProblem, values: Array, back: bool) -> Cuts:
    """The digraph with only its paths from the root to keep; or its reverse, with those that lead `back`."""
    if back:
        return _cuts_of(problem, problem.v, problem.u, values, problem.inward, 0)
    return _cuts_of(problem, problem.u, problem.v, values, problem.outward, 0)


def _orient_along_trails(problem: ConnectedProblem) -> Array:
    """Values that give the fixed loads, and each other node about as many entering arcs as leaving ones."""
    nodes, count = len(problem.nodes), compact(problem.count)
    values = count // 2
    # In the input's order, the trails of a grid would all run the same way, and leave no short cycles.
    odd = np.flatnonzero(count % 2)
    odd = odd[np.argsort(_scramble(odd))]
    values[odd] += _cuts.trails(nodes, problem.u[odd], problem.v[odd], checkpoint)
    if not problem.terminals.all():
        degree = sums(problem.u, count, nodes) + sums(problem.v, count, nodes)
        for free in (-degree, degree):  # the terminals take what the others have too much, then give what they lack
            surplus = problem.sign * subtract(problem.loads_at(values), problem.load.lower.values)
            graph = kernel.Residual(problem.u, problem.v, count - values, values)
            values = kernel.route(graph, np.where(problem.terminals, free, surplus)).down
    return values


def _scramble(numbers: Array) -> Array:
    """Distinct keys in no order. Unlike a random generator's, they are the same in every version of NumPy."""
    keys = numbers.astype(np.uint64) * _ODD_FACTOR
    mixed: Array = (keys ^ (keys >> np.uint64(32))) * _ODD_FACTOR
    return mixed


def _guess_fairest(problem: ConnectedProblem, values: Array) -> Array:
    """A guess at the fairest answer, in which only single terminals need their arcs in and out. It saves reversals."""
    nodes, is_loop = len(problem.nodes), problem.u == problem.v
    proper, along = np.where(is_loop, 0, compact(problem.count)), np.where(is_loop, 0, values)
    entering = sums(problem.v, along, nodes) + sums(problem.u, proper - along, nodes)
    leaving = sums(problem.u, along, nodes) + sums(problem.v, proper - along, nodes)
    is_root = np.arange(nodes) == problem.root
    down = np.where(problem.terminals, entering - np.where(is_root, problem.inward, problem.outward), 0)
    up = np.where(problem.terminals, leaving - np.where(is_root, problem.outward, problem.inward), 0)
    if (up + down < 0).any():
        return values
    loads = problem.sign * problem.loads_at(values)
    size = constant(1, nodes) if problem.size is None else problem.size.values
    graph = kernel.Residual(problem.u, problem.v, compact(problem.count) - values, values)
    try:
        return kernel.fair_loads(graph, loads, subtract(loads, down), add(loads, up), size)[0]
    except kernel.NoFlowError:
        return values


def _strong_components(problem: ConnectedProblem, values: Array) -> Array:
    graph = kernel.Residual(problem.u, problem.v, values, subtract(problem.count, values))
    return kernel.components(len(problem.nodes), graph)


def _join_sources_and_sinks(problem: ConnectedProblem, values: Array) -> tuple[Array, Array]:
    """Reverses paths from strong components that no arc enters to those that none leaves, while that makes them fewer.

    The components are contracted, so none falls apart, and the paths start and end wherever their arcs are. It changes
    few loads, and mostly leaves few components. Returns the new values, and each node's component.
    """
    component = _strong_components(problem, values)
    between = np.flatnonzero(problem.count > 0)
    for _ in range(_JOINING_ROUNDS):
        between = between[component[problem.u[between]] != component[problem.v[between]]]
        parts = int(component.max()) + 1
        tail, head = _ends(problem, values, between, component)
        is_left, is_entered = (np.bincount(end, minlength=parts) > 0 for end in (tail, head))
        sources, sinks = np.flatnonzero(is_left & ~is_entered), np.flatnonzero(is_entered & ~is_left)
        if not len(sources):
            break
        paths = max(len(sources), len(sinks))
        excess = np.bincount(np.resize(sources, paths), minlength=parts)
        excess -= np.bincount(np.resize(sinks, paths), minlength=parts)
        at_u, at_v = component[problem.u[between]], component[problem.v[between]]
        graph = kernel.Residual(at_v, at_u, subtract(problem.count[between], values[between]), values[between])
        trial = kernel.route(graph, excess).down
        joined = kernel.components(parts, graph.after(trial))
        if joined.max() + 1 == parts:
            break
        values, component = replaced(values, between, trial), joined[component]
    return values, component


def _ends(problem: ConnectedProblem, values: Array, rows: Array, component: Array) -> tuple[Array, Array]:
    """The components that some rows lead from and to. All the copies of a row between two point one way."""
    forward = values[rows] > 0
    at_u, at_v = component[problem.u[rows]], component[problem.v[rows]]
    return np.where(forward, at_u, at_v), np.where(forward, at_v, at_u)


def _strengthen(problem: ConnectedProblem, values: Array) -> Array:
    """Values that are strongly connected if any are, and whose loads are near those of the given ones."""
    values, component = _join_sources_and_sinks(problem, values)
    component = component.max() - component  # so that the search starts at a source
    between = np.flatnonzero(component[problem.u] != component[problem.v])
    rows = np.repeat(between, np.minimum(compact(problem.count[between]), 2))
    tail, head = _ends(problem, values, rows, component)
    turned = _cuts.reversals(int(component.max()) + 1, tail, head, checkpoint) > 0
    return add(values, sums(rows[turned], np.where(values[rows[turned]] > 0, -1, 1), problem.rows))


def _complete_paths(problem: ConnectedProblem, graph: Cuts, paths: int, back: bool) -> None:
    """Lend the graph the arcs from the root that it lacks, and replace each by reversing a path."""
    lent = graph.missing(problem.terminal_nodes)
    stuck, tight = ~problem.terminals, []  # tight sets stay so
    for node in np.flatnonzero(lent).tolist():
        while lent[node]:
            checkpoint()
            reached = graph.reach(node, False)
            for giver in map(int, reached[~stuck[reached]]):
                if stuck[giver]:
                    continue
                checkpoint()
                found, side, _ = graph.pull(lent, giver, paths + int(lent[node]))
                if spare := found - paths:
                    lent[node] -= spare if giver == node else graph.push(node, giver, spare, True)[0]
                    break
                stuck[side] = True
                tight.append(side)
            else:
                within = np.isin(np.arange(len(stuck)), reached) & problem.terminals
                parts = [(side, not back) for side in _unite(problem, [side for side in tight if within[side].any()])]
                raise NoOrientationError([*parts, (reached, back)])


class _Exchange(NamedTuple):
    back: bool  # whether it happens in the reversed digraph
    giver: int
    taker: int


class _Meeting:
    """An in-degree that is higher in `away` falls by an exchange there, or by one in the reversed digraph `toward`."""

    def __init__(self, problem: ConnectedProblem, away: Cuts, toward: Cuts) -> None:
        self._problem = problem
        self._graphs = {False: away, True: toward}
        difference = subtract(problem.loads_at(away.values()), problem.loads_at(toward.values()))
        self._excess = compact(problem.sign * difference)
        self._nothing = np.zeros(len(problem.nodes), np.int64)

    def run(self) -> None:
        excess = self._excess
        while len(sources := np.flatnonzero(excess > 0)):
            for source in sources.tolist():
                path = self._shortest_path(source)
                amount = int(min(excess[source], -excess[path[-1].taker]))
                for back, giver, taker in path:  # with no shortcut, each exchange leaves room for the later ones
                    amount = self._graphs[back].exchange(giver, taker, amount, True)[0]
                    excess[giver] -= amount
                    excess[taker] += amount

    def _takers(self, back: bool, giver: int) -> Array:
        """The smallest tight set around the giver."""
        paths = self._problem.inward if back else self._problem.outward
        found, side, _ = self._graphs[back].pull(self._nothing, giver, paths + 1)
        return side if found == paths else self._graphs[back].reach(giver, True)

    def _shortest_path(self, source: int) -> list[_Exchange]:
        """Exchanges that lead to a node whose in-degree is lower in `away`."""
        unseen = self._problem.terminals.copy()
        unseen[source] = False
        queue = [source]
        arrivals: dict[int, tuple[bool, int]] = {}
        tight: dict[bool, list[Array]] = {False: [], True: []}
        for giver in queue:  # which grows
            checkpoint()
            for back in (False, True):
                side = self._takers(back, giver)
                tight[back].append(side)
                fresh = side[unseen[side]]
                if len(ends := fresh[self._excess[fresh] < 0]):
                    path = [_Exchange(back, giver, int(ends[0]))]
                    while (taker := path[-1].giver) != source:
                        path.append(_Exchange(*arrivals[taker], taker))
                    return path[::-1]
                unseen[fresh] = False
                queue += fresh.tolist()
                arrivals.update(dict.fromkeys(fresh.tolist(), (back, giver)))
        sets: list[Side] = []
        for back, sides in tight.items():
            sets += [(side, not back) for side in _unite(self._problem, sides)]
        raise NoOrientationError(sets)


def _unite(problem: ConnectedProblem, sides: list[Array]) -> list[Array]:
    """The unions of the sets that are linked by common terminals. Those of tight sets are tight."""
    nodes, members = len(problem.nodes), np.concatenate(sides)
    owners = np.repeat(np.arange(nodes, nodes + len(sides), dtype=np.int32), list(map(len, sides)))
    linked = problem.terminals[members]
    component = kernel.components(nodes + len(sides), kernel.Residual(owners, members, linked, linked))
    group, member = np.divmod(np.unique(component[owners].astype(np.int64) * nodes + members), nodes)
    return np.split(member.astype(np.int32), np.flatnonzero(np.diff(group)) + 1)
