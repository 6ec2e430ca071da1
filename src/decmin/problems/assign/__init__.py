"""Assignments: their reading, their answer and their reasons."""
