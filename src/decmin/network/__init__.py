"""Solvers for networks and their goals. This package is the only caller of the kernel's flow routines."""
