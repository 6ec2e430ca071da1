"""M-convex functions."""
