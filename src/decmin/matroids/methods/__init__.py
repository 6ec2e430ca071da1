"""The algorithms behind fair bases: whole loads, costs and fractional loads."""
