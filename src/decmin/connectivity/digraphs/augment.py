"""`augment`: fair new arcs."""

from dataclasses import replace
from typing import Literal

from decmin.certify.connectivity.digraphs import Augmentation
from decmin.certify.connectivity.pairs import MOST_NODES
from decmin.connectivity.digraphs import edge_augmentation
from decmin.connectivity.digraphs.reading import read_digraph
from decmin.connectivity.digraphs.reasons import raise_if_infeasible
from decmin.connectivity.digraphs.result import NewArcs
from decmin.core.clock import ProgressCallback, timed
from decmin.core.exact import add, sums
from decmin.core.words import counted
from decmin.errors import InputError
from decmin.problems.orient.reading import read_count
from decmin.tables.options import choice
from decmin.tables.types import SideTable, TableLike


@timed
def augment(
    arcs: TableLike,
    nodes: SideTable | None = None,
    *,
    connectivity: int = 1,
    disjoint: Literal["arcs", "nodes"] = "arcs",
    amount: int | None = None,
    fair: Literal["new", "in"] = "new",
    objective: Literal["dec-min", "inc-max"] = "dec-min",
    time_limit: float | None = None,
    progress: ProgressCallback | None = None,
) -> NewArcs:
    """Add arcs so that `connectivity` disjoint paths lead from each node to each other, with dec-min in-degrees.

    Parameters
    ----------
    arcs, nodes
        As for `arborescences`. The columns of `nodes` are about the in-degrees.
    connectivity : int
        The number of paths.
    disjoint : {"arcs", "nodes"}
        What the paths may not share. "nodes" needs more nodes than paths, and at most 1,000.
    amount : int, optional
        The number of new arcs. By default it is the fewest that give the connectivity, whatever the bounds.
    fair : {"new", "in"}
        Whether the load counts only the new arcs that enter a node, or all.
    objective : {"dec-min", "inc-max"}
        Lower the largest loads first, or raise the smallest first. They differ only with sizes.
    time_limit, progress
        As for `decmin.orient`.

    Returns
    -------
    NewArcs

    Raises
    ------
    InputError
        If a table or an option is malformed.
    InfeasibleError
        If `amount` is too small, or the bounds cannot be met. Its `witness` has the `nodes` or the `sets` at fault.
    TimeLimitError
        If the time is up first.

    Notes
    -----
    For "arcs" it solves a logarithmic number of orientation problems, and tests connectivity a few times for each new
    arc. For "nodes" it solves linear programs with a variable for each absent arc, and proves the outcome exactly by
    the min-max theorem of Frank and Jordán. See Frank and Murota, "Discrete decreasing minimization, Part I", Section
    8.4.2.

    Examples
    --------
    >>> augment([("a", "b"), ("b", "c")]).table
    [{'tail': 'c', 'head': 'a', 'count': 1}]
    """
    digraph = read_digraph(arcs, nodes, objective)
    paths, count = read_count(connectivity, "connectivity", 1), len(digraph.nodes)
    amount = None if amount is None else read_count(amount, "amount", 0)
    if choice(fair, "fair", ("new", "in")) == "in":
        given = sums(digraph.v, digraph.count, count)
        digraph = replace(digraph, base=given if digraph.base is None else add(digraph.base, given))
    if amount and count == 1:
        raise InputError("a new arc needs two nodes, and there is only one")
    claim: Augmentation
    if choice(disjoint, "disjoint", ("arcs", "nodes")) == "arcs":
        claim = edge_augmentation.find_new_arcs(digraph, paths, amount)
    else:
        from decmin.connectivity.digraphs import node_augmentation  # which loads SciPy

        if not paths < count <= MOST_NODES or (amount or 0) > count**2:
            raise InputError(
                f"disjoint='nodes' needs more nodes than the connectivity and at most {MOST_NODES:,}, and"
                f" an amount of at most their square; there are {counted(count, 'node')}"
            )
        claim = node_augmentation.find_new_arcs(digraph, paths, amount)
    wanted = f"{paths}-edge-connected" if disjoint == "arcs" else f"{paths}-node-connected"
    refusal = f"{counted(claim.amount, 'new arc')} cannot make the digraph {wanted}"
    raise_if_infeasible(claim, refusal, "new arc")
    return NewArcs(claim, "arc")
