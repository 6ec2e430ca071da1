"""The exchange graph of several independent sets, and the searches in it."""
