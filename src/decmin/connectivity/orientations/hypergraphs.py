"""A hypergraph as a graph. Each hyperedge becomes a node at which all its pins point, but for the one at its head."""

from dataclasses import replace

import numpy as np

from decmin.certify.connectivity.problem import ConnectedProblem, padded
from decmin.core.exact import Bounds, constant, object_array, subtract, sums
from decmin.errors import InputError
from decmin.model.network import Box
from decmin.model.orient import OrientProblem
from decmin.tables import Table
from decmin.tables.labels import encode
from decmin.tables.side import require_agreement


def build_incidence_problem(pins: OrientProblem, table: Table, paths: int) -> ConnectedProblem:
    """`pins` is the table read with each pin as a loop at its node."""
    if pins.fair != "in" or pins.sheltered or pins.cost_u:
        raise InputError("a hypergraph takes no shelter and no cost_u, and fair must be 'in' or 'new'")
    labels, (edge,) = encode((table, "edge"))
    edges = len(labels)
    first_pin = np.unique(edge, return_index=True)[1]
    require_agreement(table, "count", pins.count, first_pin[edge])
    directed_pins = np.bincount(edge[pins.directed], minlength=edges)
    if len(clashing := np.flatnonzero(pins.directed & (directed_pins[edge] > 1))):
        raise table.error("this hyperedge has more than one directed pin", int(clashing[0]), "directed")
    tails = Bounds.finite(subtract(sums(edge, pins.count, edges), pins.count[first_pin]))
    return ConnectedProblem.of(
        replace(pins, u=edge + len(pins.nodes)),
        paths,
        nodes=object_array(pins.nodes.tolist() + labels.tolist()),
        load=Box.joined(pins.load, Box(tails, tails)),
        base=None if pins.base is None else np.concatenate([pins.base, constant(0, edges)]),
        size=padded(pins.size, 1, edges),
        node_cost=padded(pins.node_cost, 0, edges),
        node_marks={name: np.pad(mark, (0, edges)) for name, mark in pins.node_marks.items()},
    )
