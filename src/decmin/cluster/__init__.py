"""Rebalancing the replicas of a cluster, where any broker may take any partition."""
