"""Base polyhedra on numbered elements: their primitives, their kinds, and the operations on them."""
