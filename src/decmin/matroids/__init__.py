"""Matroids, their unions and intersections, and their fairest bases."""

from decmin.matroids.bases import fair_bases, fair_basis
from decmin.matroids.common import CommonSet, intersection
from decmin.matroids.graphic import GraphicMatroid
from decmin.matroids.linear import LinearMatroid
from decmin.matroids.matroid import Matroid
from decmin.matroids.partition import PartitionMatroid, UniformMatroid
from decmin.matroids.result import FairBases, FairTrees
from decmin.matroids.trees import fair_spanning_trees
from decmin.matroids.union import Split, TransversalMatroid, UnionMatroid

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
