"""Arborescences with fair roots, and fair new arcs."""
