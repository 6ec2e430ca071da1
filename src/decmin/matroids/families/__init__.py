"""The built-in matroids, each with a fast independent set of its own."""
