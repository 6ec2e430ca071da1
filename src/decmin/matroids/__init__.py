"""Matroids, their unions and intersections, and their fairest bases.

Each folder builds on those before it: `interface`, `exchanges`, `families`, `methods` and `fair`. `common.py` is
matroid intersection.
"""

from decmin.matroids.common import CommonSet, intersection
from decmin.matroids.fair.bases import fair_bases, fair_basis
from decmin.matroids.fair.result import FairBases, FairTrees
from decmin.matroids.fair.trees import fair_spanning_trees
from decmin.matroids.families.graphic import GraphicMatroid
from decmin.matroids.families.linear import LinearMatroid
from decmin.matroids.families.partition import PartitionMatroid, UniformMatroid
from decmin.matroids.families.union import Split, TransversalMatroid, UnionMatroid
from decmin.matroids.interface.matroid import Matroid

__all__ = [
    "CommonSet",
    "FairBases",
    "FairTrees",
    "GraphicMatroid",
    "LinearMatroid",
    "Matroid",
    "PartitionMatroid",
    "Split",
    "TransversalMatroid",
    "UniformMatroid",
    "UnionMatroid",
    "fair_bases",
    "fair_basis",
    "fair_spanning_trees",
    "intersection",
]
