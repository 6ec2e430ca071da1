"""The methods behind `solve`, and its result."""
