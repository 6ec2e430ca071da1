from .digraphs.public import Arborescences as Arborescences
from .digraphs.public import NewArcs as NewArcs
from .digraphs.public import arborescences as arborescences
from .digraphs.public import augment as augment
from .orientations.covering import orient_covering as orient_covering
from .orientations.orient import orient_rooted as orient_rooted
from .orientations.orient import orient_within as orient_within
