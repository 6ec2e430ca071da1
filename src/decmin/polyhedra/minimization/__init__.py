"""Algorithms that minimize a submodular function."""
