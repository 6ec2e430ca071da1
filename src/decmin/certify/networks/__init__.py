"""The checker of assignments, orientations and flows that a network has solved."""
