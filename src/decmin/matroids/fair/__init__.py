"""Fair bases and fair spanning trees: their reading, their solution and their answer."""
