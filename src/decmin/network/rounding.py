"""A fractional flow as the average of equally likely whole flows."""

import numpy as np

from decmin.core.clock import checkpoint
from decmin.core.exact import Array, as_python_numbers, common_denominator, compact, floored, replaced, whole_multiples
from decmin.model.network import Flow, Network, net_out
from decmin.network import kernel


def tickets(flow: Flow) -> int:
    return common_denominator(flow.arcs, flow.loads)


def rounded(network: Network, flow: Flow, ticket: int) -> Flow:
    """Rounds each value up or down. The mean over all `tickets(flow)` tickets is `flow`.

    The sum of the flows of a range of tickets is a whole flow. It splits into the sums for two halves of the range by
    one feasible-flow problem, so a ticket takes as many of those as their number has bits.
    """
    closed = network.closed
    values = flow.joined()
    count = tickets(flow)
    result = compact(values // 1)
    arcs = np.flatnonzero(values != result)
    share = as_python_numbers(whole_multiples(values[arcs] - result[arcs], count))  # the tickets that round each arc up
    ups = np.zeros(len(values), np.int64)
    while len(arcs):
        checkpoint()
        half = count // 2
        tail, head = closed.tail[arcs], closed.head[arcs]
        floor, rest = share * half // count, share * half % count
        owed = floored(net_out(tail, head, rest, closed.nodes), count)
        graph = kernel.Residual(tail, head, (rest > 0).astype(np.int64), np.zeros(len(arcs), np.int64))
        first: Array = floor + kernel.route(graph, owed).down
        if ticket < half:
            share, count = first, half
        else:
            share, count = share - first, count - half
            ticket -= half
        ups[arcs[share == count]] = 1
        undecided = (share > 0) & (share < count)
        arcs, share = arcs[undecided], share[undecided]
    return network.split(replaced(result, ups > 0, result[ups > 0] + 1))
