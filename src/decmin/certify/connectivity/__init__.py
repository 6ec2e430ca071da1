"""The checker of connected orientations, arborescences and new arcs."""
