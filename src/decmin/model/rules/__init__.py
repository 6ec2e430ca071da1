"""Assignments whose rules need not be a flow. Every rule and every goal is made of sums over pairs and tallies."""
