"""Some orientation that is connected enough, or sets that show that there is none. Bounds on terminals are ignored.

One copy of the graph gets the paths from the root, and a reversed copy those back to it. Then load moves within each
until they have the same in-degrees. See Frank, "On the orientation of graphs" (1980).
"""

import numpy as np

from decmin import _cuts
from decmin._cuts import Cuts
from decmin.certify.connectivity.problem import ConnectedProblem
from decmin.core.clock import checkpoint
from decmin.core.exact import Array, add, compact, constant, subtract, sums
from decmin.network import kernel

Side = tuple[Array, bool]  # nodes, and whether they are the set or all that it lacks


class NoOrientationError(Exception):
    """The sets `args[0]` need more entering arcs than they can get."""


def oriented(problem: ConnectedProblem, values: Array) -> Cuts:
    return _digraph(problem, problem.u, problem.v, values, problem.outward, problem.inward)


def terminals_of(problem: ConnectedProblem) -> Array:
    return np.flatnonzero(problem.terminals).astype(np.int32)


def is_connected(problem: ConnectedProblem, values: Array) -> bool:
    halves = (_half(problem, values, back) for back in (False, True))
    return not any(graph.missing(terminals_of(problem)).any() for graph in halves)


def connected(problem: ConnectedProblem) -> Array:
    """The values of an orientation with the fixed loads, which some orientation must have."""
    away = _half(problem, _evened(problem, _balanced(problem)), False)
    _root(problem, away, problem.outward, False)
    if problem.inward:
        toward = _half(problem, away.values(), True)
        _root(problem, toward, problem.inward, True)
        _meet(problem, away, toward)
    return away.values()


def _digraph(problem: ConnectedProblem, tail: Array, head: Array, values: Array, outward: int, inward: int) -> Cuts:
    along, against = compact(values), compact(subtract(problem.count, values))
    return Cuts(len(problem.nodes), tail, head, along, against, problem.root, outward, inward, checkpoint)


def _half(problem: ConnectedProblem, values: Array, back: bool) -> Cuts:
    """The digraph with only its paths from the root to keep; or its reverse, with those that lead `back`."""
    tail, head, paths = (problem.v, problem.u, problem.inward) if back else (problem.u, problem.v, problem.outward)
    return _digraph(problem, tail, head, values, paths, 0)


def _balanced(problem: ConnectedProblem) -> Array:
    nodes, count = len(problem.nodes), compact(problem.count)
    odd, values = np.flatnonzero(count % 2), count // 2
    values[odd] += _cuts.trails(nodes, problem.u[odd], problem.v[odd], checkpoint)
    if not problem.terminals.all():
        degree = sums(problem.u, count, nodes) + sums(problem.v, count, nodes)
        for free in (-degree, degree):  # the terminals take what the others have too much, then give what they lack
            surplus = problem.sign * subtract(problem.loads_at(values), problem.load.lower.values)
            graph = kernel.Residual(problem.u, problem.v, count - values, values)
            values = kernel.route(graph, np.where(problem.terminals, free, surplus)).down
    return values


def _evened(problem: ConnectedProblem, values: Array) -> Array:
    """A guess at the fairest answer, in which only single terminals need their arcs in and out. It saves reversals."""
    nodes, proper = len(problem.nodes), compact(problem.count) * (problem.u != problem.v)
    along = values * (proper > 0)
    entering = sums(problem.v, along, nodes) + sums(problem.u, proper - along, nodes)
    leaving = sums(problem.u, along, nodes) + sums(problem.v, proper - along, nodes)
    is_root = np.arange(nodes) == problem.root
    down = (entering - np.where(is_root, problem.inward, problem.outward)) * problem.terminals
    up = (leaving - np.where(is_root, problem.outward, problem.inward)) * problem.terminals
    if (up + down < 0).any():
        return values
    loads = problem.sign * problem.loads_at(values)
    size = constant(1, nodes) if problem.size is None else problem.size.values
    graph = kernel.Residual(problem.u, problem.v, compact(problem.count) - values, values)
    try:
        return kernel.fair_loads(graph, loads, subtract(loads, down), add(loads, up), size)[0]
    except kernel.NoFlowError:
        return values


def _root(problem: ConnectedProblem, graph: Cuts, paths: int, back: bool) -> None:
    """Lend the graph the arcs from the root that it lacks, and replace each by reversing a path."""
    lent = graph.missing(terminals_of(problem))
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
                parts = [(side, not back) for side in _merged(problem, [side for side in tight if within[side].any()])]
                raise NoOrientationError([*parts, (reached, back)])


def _meet(problem: ConnectedProblem, away: Cuts, toward: Cuts) -> None:
    """An in-degree that is higher in `away` falls by an exchange there, or by one in the reversed digraph `toward`."""
    graphs, nothing = (away, toward), np.zeros(len(problem.nodes), np.int64)
    excess = compact(problem.sign * subtract(problem.loads_at(away.values()), problem.loads_at(toward.values())))

    def takers(which: int, giver: int) -> Array:
        """The smallest tight set around the giver."""
        paths = (problem.outward, problem.inward)[which]
        found, side, _ = graphs[which].pull(nothing, giver, paths + 1)
        return side if found == paths else graphs[which].reach(giver, True)

    def shortest_path(source: int) -> list[tuple[int, int, int]]:
        unseen, queue, tight = problem.terminals.copy(), [source], ([], [])  # type: ignore[var-annotated]
        unseen[source], steps = False, dict[int, tuple[int, int]]()
        for giver in queue:  # which grows
            checkpoint()
            for which in (0, 1):
                tight[which].append(side := takers(which, giver))
                fresh = side[unseen[side]]
                if len(ends := fresh[excess[fresh] < 0]):
                    path = [(which, giver, int(ends[0]))]
                    while (taker := path[-1][1]) != source:
                        path.append((*steps[taker], taker))
                    return path[::-1]
                unseen[fresh] = False
                queue += fresh.tolist()
                steps.update(dict.fromkeys(fresh.tolist(), (which, giver)))
        raise NoOrientationError([(side, not which) for which in (0, 1) for side in _merged(problem, tight[which])])

    while len(sources := np.flatnonzero(excess > 0)):
        for source in sources.tolist():
            path = shortest_path(source)
            amount = int(min(excess[source], -excess[path[-1][2]]))
            for which, giver, taker in path:  # with no shortcut, each exchange leaves room for the later ones
                amount = graphs[which].exchange(giver, taker, amount, True)[0]
                excess[giver] -= amount
                excess[taker] += amount


def _merged(problem: ConnectedProblem, sides: list[Array]) -> list[Array]:
    """The unions of the sets that are linked by common terminals. Those of tight sets are tight."""
    nodes, members = len(problem.nodes), np.concatenate(sides)
    owners = np.repeat(np.arange(nodes, nodes + len(sides), dtype=np.int32), list(map(len, sides)))
    linked = problem.terminals[members]
    component = kernel.components(nodes + len(sides), kernel.Residual(owners, members, linked, linked))
    group, member = np.divmod(np.unique(component[owners].astype(np.int64) * nodes + members), nodes)
    return np.split(member.astype(np.int32), np.flatnonzero(np.diff(group)) + 1)
