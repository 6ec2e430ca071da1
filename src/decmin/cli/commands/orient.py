"""`decmin orient`."""

from argparse import ArgumentParser, Namespace

import decmin
from decmin.cli import flags
from decmin.cli.flags import InputPath
from decmin.cli.inputs import Files
from decmin.cli.solving import Job, solve
from decmin.io import read_graph


def add_flags(parser: ArgumentParser) -> None:
    flags.add_file(parser, "GRAPH", "an edge list, or a graph in one of the formats under --format")
    add = parser.add_argument_group("rules").add_argument
    add("--nodes", metavar="FILE", type=InputPath, help="a table with node, and perhaps min, max, size, base and cost")
    add("--keep-repeats", action="store_true", help="keep repeated edges and loops")
    add("--connectivity", metavar="K", type=int, help="keep K arc-disjoint paths from each node to each other")
    add("--fair", choices=("in", "out", "both", "new"), help="which degrees to even out (default in)")
    flags.add_goals(parser)
    flags.add_output(parser)
    flags.add_reading(parser, "edges")


def run(arguments: Namespace) -> int:
    return solve(arguments, _read_job)


def _read_job(arguments: Namespace) -> Job:
    keywords = flags.given_keywords(arguments, "connectivity", "fair")
    files = Files(arguments, keywords.get("goals", ()))
    keywords |= files.read_sides("nodes")
    edges = files.read_main(read_graph, keep_repeats=arguments.keep_repeats)
    return Job(decmin.orient, edges, keywords)
