"""The checker of answers on base polyhedra."""
