"""Convex costs on arcs and M-convex costs on supplies, by cancelling negative cycles.

A cycle that is negative at some scale, and has k exchanges, improves the flow when 1/k of the scale is sent, because
M-convex functions extend to convex ones. At the finest scale, a negative cycle with the fewest arcs does.
"""

from decmin.baseflows.engine.cycles import CycleSearch
from decmin.baseflows.engine.problem import priced_nodes
from decmin.baseflows.engine.pseudoflow import EXCHANGE, BeyondHorizonError, Step, exchanges_of
from decmin.certify.baseflows.convex import Value
from decmin.core.clock import checkpoint
from decmin.core.exact import Number, simplest
from decmin.errors import InputError

_SHRINK = 4  # from one scale to the next
_PATIENCE = 8  # cycles for each arc and node at one scale, before a larger scale is tried


def minimize_convex(search: CycleSearch, scaling: bool) -> list[Number]:
    """Narrow a feasible flow's bounds and face to the optima, and return the potentials that prove them."""
    for arc in search.state.loops():
        _settle_loop(search, arc)
    if not scaling:
        _cancel_shortest_cycles(search)
    _descend(search)
    potential = [simplest(value * search.unit.denominator) for value in search.potential]
    _narrow(search, potential)
    return potential


def _settle_loop(search: CycleSearch, arc: int) -> None:
    """A loop changes no supply, so it goes straight to its own minimum, in steps that grow and then shrink."""
    state = search.state
    for sign, bound in ((1, state.upper[arc]), (-1, state.lower[arc])):
        step, growing = search.unit, True
        while step:
            checkpoint()
            fits = sign * (state.flow[arc] + sign * step) <= sign * bound
            helps = fits and search.arc_change(arc, sign * step) < 0
            if step > state.horizon:
                raise BeyondHorizonError([(arc, sign)])
            if not helps:
                step, growing = search.share(step, 2), False
                continue
            state.flow[arc] = simplest(state.flow[arc] + sign * step)
            if growing:
                step *= 2


def _cancel_shortest_cycles(search: CycleSearch) -> None:
    """Murota's own method. Its small steps could follow an unbounded problem for ever, so that is ruled out first."""
    state = search.state
    if any(isinstance(bound, float) for bound in (*state.lower, *state.upper)):
        saved = state.snapshot()
        _descend(search)
        state.restore(saved)
        search.read_functions()
        search.rescale(search.unit)
    while cycle := search.shortest(range(len(state.excess))):
        _cancel_shortest(search, cycle)


def _descend(search: CycleSearch) -> None:
    """The scale rises while long steps are found, then falls to one unit."""
    rising = True
    while (larger := _cancel_at_scale(search, rising)) or search.scale > search.unit:
        rising = bool(larger)
        search.rescale(larger or max(search.unit, search.share(search.scale, _SHRINK)))


def _cancel_at_scale(search: CycleSearch, rising: bool) -> Number:
    """Cancel the cycles of the present scale. Return 0, or stop early with a larger scale that would suit better."""
    patience = _PATIENCE * (len(search.state.live) + len(search.potential))
    for count, cycle in enumerate(search.negative_cycles()):
        if (room := search.room(cycle)) is None:
            continue
        sent = _cancel(search, cycle, room)
        if not sent and search.scale > search.unit:
            return 0
        if not sent and (shortest := search.shortest(start for start, _, _ in cycle)):
            sent = _cancel_shortest(search, shortest)
        if count > patience or (rising and sent >= _SHRINK**2 * search.scale):
            return max(search.share(sent, _SHRINK), search.scale * _SHRINK)
    return 0


def _cancel_shortest(search: CycleSearch, cycle: list[Step]) -> Number:
    if not (sent := _cancel(search, cycle, max(search.unit, search.room(cycle)))):
        raise _not_convex()
    return sent


def _cancel(search: CycleSearch, cycle: list[Step], room: Value) -> Number:
    """Send as much around the cycle as doubling shows to help, and return the amount."""
    state = search.state
    arcs, exchanges = state.arcs_of(cycle), exchanges_of(cycle)
    if len(dict(arcs)) < len(arcs):  # there and back on one arc
        raise _not_convex()
    limit = min([room, *(state.residual(arc, start) for start, _, arc in cycle if arc != EXCHANGE)])

    def cost_of(amount: Number) -> Value:
        on_arcs = sum(search.arc_change(arc, sign * amount) for arc, sign in arcs)
        on_supplies = search.exchange_change(exchanges, amount)
        return on_supplies if isinstance(on_supplies, float) else on_arcs + on_supplies

    share = search.share(search.scale, max(len(exchanges), 1))
    for amount in (min(search.scale, limit), min(share, limit)):
        if amount and (best := cost_of(amount)) < 0:
            break
    else:
        return 0
    while amount < limit and amount <= state.horizon:
        more = min(2 * amount, limit)
        if (cost := cost_of(more)) >= best:
            break
        amount, best = more, cost
    if amount > state.horizon:
        raise BeyondHorizonError(arcs)
    search.send(cycle, amount)
    sent: Number = amount
    return sent


def _narrow(search: CycleSearch, potential: list[Number]) -> None:
    """Bound each arc to its cheapest flows under the potentials. A function is held at its minimum by those prices."""
    state, goal, boundary = search.state, search.goal, search.boundary
    for arc in state.live:
        checkpoint()
        gain, flow = state.gain(arc, potential), state.flow[arc]
        if arc in goal.curves:
            lowest = goal.flat_end(arc, flow, gain, -1, state.lower[arc])
            state.bound(arc, lowest, goal.flat_end(arc, flow, gain, 1, state.upper[arc]))
        elif gain + goal.slopes[arc]:
            state.bound(arc, flow, flow)
    state.prune()
    priced = priced_nodes(boundary.parts)
    boundary.refine([0 if node in priced else value for node, value in enumerate(potential)])
    boundary.prices = potential


def _not_convex() -> InputError:
    return InputError(
        "a negative cycle does not lower the cost, so an arc's cost is not convex or the function is not M-convex;"
        " MConvexFunction.counterexample() looks for where. Rounded floats can cause this: return ints or Fractions"
    )
