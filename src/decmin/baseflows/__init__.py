"""Submodular flows, and M-convex functions. `decmin.flow(..., boundary=...)` and `decmin.solve(A & B)` run on these."""

from decmin.baseflows.cover import Cover, fewest_covering
from decmin.baseflows.functions.exchange import Counterexample
from decmin.baseflows.functions.mconvex import MConvexFunction
from decmin.baseflows.functions.results import Minimizer, Separator
from decmin.baseflows.functions.sums import minimize_sum, separate
from decmin.baseflows.intersection import IntersectionResult

__all__ = [
    "Counterexample",
    "Cover",
    "IntersectionResult",
    "MConvexFunction",
    "Minimizer",
    "Separator",
    "fewest_covering",
    "minimize_sum",
    "separate",
]
