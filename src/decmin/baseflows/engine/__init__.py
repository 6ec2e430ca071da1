"""The solver of submodular flows, on arrays."""
