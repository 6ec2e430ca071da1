"""Dec-min elements of base polyhedra given by set functions, and the structure of all of them."""

from decmin.polyhedra.api import solve
from decmin.polyhedra.fairest.steps import Step
from decmin.polyhedra.minimize import Minimum, minimize_submodular
from decmin.polyhedra.ratio import Ratio, maximize_ratio
from decmin.polyhedra.sets.bases import BasePolyhedron, GeneralizedPolymatroid
from decmin.polyhedra.sets.polyhedron import Intersection
from decmin.polyhedra.structure.canonical import CanonicalPartition, Duals, canonical_partition, square_sum_bound
from decmin.polyhedra.structure.measures import compare_dec, compare_inc, difference_sum, largest_sum, square_sum
from decmin.polyhedra.structure.principal import PrincipalPartition, principal_partition

__all__ = [
    "BasePolyhedron",
    "CanonicalPartition",
    "Duals",
    "GeneralizedPolymatroid",
    "Intersection",
    "Minimum",
    "PrincipalPartition",
    "Ratio",
    "Step",
    "canonical_partition",
    "compare_dec",
    "compare_inc",
    "difference_sum",
    "largest_sum",
    "maximize_ratio",
    "minimize_submodular",
    "principal_partition",
    "solve",
    "square_sum",
    "square_sum_bound",
]
