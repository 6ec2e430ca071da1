"""`solve`, its methods and its result."""
