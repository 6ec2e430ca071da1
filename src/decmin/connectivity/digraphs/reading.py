"""A user's digraph, as an orientation problem whose rows are its arcs."""

import sys

from decmin.errors import InputError
from decmin.model.orient import OrientProblem
from decmin.problems.orient.reading import read_problem
from decmin.tables.convert import as_table
from decmin.tables.headers import EDGES, find_column
from decmin.tables.types import SideTable, TableLike


def read_digraph(arcs: TableLike, nodes: SideTable | None, objective: str) -> OrientProblem:
    if (networkx := sys.modules.get("networkx")) and isinstance(arcs, networkx.Graph):
        arcs = arcs.to_directed(as_view=True)
    if (sparse := sys.modules.get("scipy.sparse")) and sparse.issparse(arcs):
        raise InputError("give the arcs as a table of tails and heads, such as matrix.nonzero(), not as a matrix")
    table = as_table(arcs, EDGES)
    digraph, _ = read_problem(table, nodes, objective=objective)
    if digraph.cost_u or digraph.cost_v or find_column(table, "cost") is not None:
        raise InputError("arcs take no costs here; put costs in the nodes table")
    if not len(digraph.nodes):
        raise InputError("the digraph has no nodes")
    return digraph
