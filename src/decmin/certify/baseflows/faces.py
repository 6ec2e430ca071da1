"""The face of the boundary that some proofs leave.

An exchange never leads to a higher potential, or it would refute the proof. So the nodes up to any potential form a
tight set, and in every optimum they still do. A face is written as a *rank* for each node: within one polyhedron, the
nodes up to any rank are tight.
"""

from collections.abc import Collection, Iterator, Sequence

from decmin.certify.baseflows.convex import BaseGoal, Convex
from decmin.core.exact import Number
from decmin.model.goals import Potential, Proof, Rounds


def refine_ranks(ranks: Sequence[int], potential: Sequence[Number]) -> list[int]:
    """The ranks with their ties broken by a potential."""
    keys = list(zip(ranks, potential, strict=True))
    places = {key: place for place, key in enumerate(sorted(set(keys)))}
    return [places[key] for key in keys]


def ranks_after(ranks: list[int], goal: BaseGoal, proof: Proof, priced: Collection[int]) -> list[int]:
    """The face of a goal's optima. A convex goal says nothing of the nodes that are `priced` by a function."""
    for potential in _potentials(proof, len(ranks)):
        if isinstance(goal, Convex):
            potential = [0 if node in priced else value for node, value in enumerate(potential)]
        ranks = refine_ranks(ranks, potential)
    return ranks


def _potentials(proof: Proof, nodes: int) -> Iterator[list[Number]]:
    if isinstance(proof, Potential):
        yield proof.values.tolist()
        return
    assert isinstance(proof, Rounds)
    for index in range(len(proof.counts)):
        entries = proof.rounds == index
        values = dict(zip(proof.nodes[entries].tolist(), proof.values[entries].tolist(), strict=True))
        yield [values.get(node, 0) for node in range(nodes)]
