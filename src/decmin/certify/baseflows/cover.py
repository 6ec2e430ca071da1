"""The check that some arcs cover a supermodular function, and that no fewer do."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from decmin.certify.baseflows.convex import Value
from decmin.certify.baseflows.neighbourhood import Pair, Subset
from decmin.certify.envelope import reading, require
from decmin.certify.fields import read_subset
from decmin.certify.polyhedra.rules import Function


def check_cover(certificate: Mapping[str, Any], arcs: Sequence[Pair], need: Function, full: bool) -> bool:
    """Check that some arcs cover an intersecting supermodular function, and that a family of sets needs as many.

    Only for a `full` function can a few of its values confirm the closures that the certificate states.
    """
    with reading(certificate, "cover", "optimal", "infeasible"):
        chosen = read_subset(certificate["chosen"], len(arcs))
        family = [read_subset(cells, need.count) for cells in certificate["family"]]
        if certificate["status"] == "infeasible":
            short = (need.value(subset) > len(entering(arcs, subset)) for subset in family)
            require(any(short), "enough arcs enter the set")
            return True
        closures = need.needs(certificate if full else {})
        _check_covered([arcs[row] for row in chosen], need, closures, certificate["bounds"])
        crossing = set().union(*(entering(arcs, subset) for subset in family))
        spare = sum(len(entering(arcs, subset)) - need.value(subset) for subset in family)
        require(len(crossing) - spare == len(chosen), "the family needs fewer arcs")
    return True


def entering(arcs: Sequence[Pair], subset: Subset) -> set[int]:
    """The rows of the arcs that enter a set."""
    return {row for row, (tail, head) in enumerate(arcs) if head in subset and tail not in subset}


def _check_covered(arcs: Sequence[Pair], need: Function, closures: Sequence[Subset], proofs: Sequence[Any]) -> None:
    """The sets with one first element all meet, so on them the unmet need is supermodular, and a proof bounds it."""

    def unmet(subset: Subset) -> Value:
        value = need.value(subset)
        return value if value == -math.inf else value - len(entering(arcs, subset))

    function, zero = replace(need, least=unmet), [0] * need.count
    for first, proof in zip(range(need.count), proofs, strict=True):
        most = function.most(zero, frozenset([first]), range(first + 1, need.count), proof, closures)
        require(most <= 0, "the arcs are not shown to cover the function")
