from .digraphs.arborescences import arborescences as arborescences
from .digraphs.augment import augment as augment
from .digraphs.result import Arborescences as Arborescences
from .digraphs.result import NewArcs as NewArcs
from .orientations.covering import orient_covering as orient_covering
from .orientations.orient import orient_rooted as orient_rooted
from .orientations.orient import orient_within as orient_within
