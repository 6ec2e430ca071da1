"""Fair orientations that stay connected, fair roots of arborescences, and fair new arcs.

Strong and k-edge-connected orientations, also of mixed graphs and hypergraphs, are `decmin.orient(connectivity=k)`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)  # __init__.pyi lists the public names
