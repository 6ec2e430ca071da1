"""Whole dec-min flows on any set of arcs. The network is closed and its flow is feasible."""

from decmin.core.exact import (
    Array,
    add,
    floored,
    magnitude,
    product,
    subtract,
)
from decmin.model.goals import Rounds
from decmin.network import kernel
from decmin.network.finite import Finite

_FEW_LEVELS = 64
_REFINEMENT = 8


def whole_rounds(network: Finite, size: Array, sized: bool) -> tuple[Array, Rounds]:
    """The flow that is dec-min on the arcs whose size is not 0.

    Large numbers make many levels, and a poor flow has to be moved at every one of them. So the flow is first improved
    in coarse steps, and then in ever finer ones, each of which starts close to its answer.
    """
    step = 1
    while magnitude(network.flow[size > 0]) > _FEW_LEVELS * step:
        step *= _REFINEMENT
    while step > 1:
        coarse = _coarsen(network, step)
        found, _ = _run_rounds(coarse, size, sized, rough=True)
        network = network._replace(flow=add(network.flow, product(subtract(found, coarse.flow), step)))
        step //= _REFINEMENT
    return _run_rounds(network, size, sized)


def _coarsen(network: Finite, step: int) -> Finite:
    """The network in whole steps from its flow. Arcs on no cycle of those are fixed."""
    fine = network.residual
    graph = fine._replace(up=floored(fine.up, step), down=floored(fine.down, step))
    component = kernel.components(network.nodes, graph)
    on_cycle = component[network.tail] == component[network.head]
    flow = floored(network.flow, step)
    return network._replace(
        lower=subtract(flow, graph.down * on_cycle), upper=add(flow, graph.up * on_cycle), flow=flow
    )


def _run_rounds(network: Finite, size: Array, sized: bool, rough: bool = False) -> tuple[Array, Rounds]:
    return kernel.fair_arcs(
        network.nodes, network.tail, network.head, network.lower, network.upper, network.flow, size, sized, rough
    )
