"""One module for each file format. Each defines a `Format`, which `decmin.io.registry` lists."""
