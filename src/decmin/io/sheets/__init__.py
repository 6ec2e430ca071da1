"""Text files and sheets as grids of cells, and grids as tables."""
