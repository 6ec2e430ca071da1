"""Orientations that stay connected."""
