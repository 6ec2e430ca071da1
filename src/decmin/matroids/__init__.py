"""Matroids, and their fairest bases."""

from decmin.matroids.matroid import Matroid

__all__ = ["Matroid"]
