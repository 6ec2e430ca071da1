"""`decmin flow`."""

from argparse import ArgumentParser, Namespace

import decmin
from decmin.cli import flags
from decmin.cli.flags import InputPath
from decmin.cli.inputs import Files
from decmin.cli.solving import Job, solve
from decmin.io import read_network
from decmin.io.sheets.cells import cleaned


def add_flags(parser: ArgumentParser) -> None:
    flags.add_file(parser, "NETWORK", "a table with tail and head (or from and to), or a DIMACS file")
    add = parser.add_argument_group("rules").add_argument
    add("--nodes", metavar="FILE", type=InputPath, help="a table with node and supply")
    add("--source", metavar="S", type=cleaned, action="append", help="where the flow starts; may be repeated")
    add("--sink", metavar="T", type=cleaned, action="append", help="where the flow ends; may be repeated")
    add("--amount", metavar="N", help="how much to send (default: as much as possible)")
    add("--by-capacity", action="store_true", help="compare each arc's flow as a share of its capacity")
    add("--fair", choices=("arcs", "sources", "sinks", "inflow"), help="what to even out (default arcs)")
    flags.add_goals(parser)
    flags.add_output(parser)
    flags.add_reading(parser, "arcs")


def run(arguments: Namespace) -> int:
    return solve(arguments, _read_job)


def _read_job(arguments: Namespace) -> Job:
    keywords = flags.given_keywords(arguments, "source", "sink", "amount", "by_capacity", "fair")
    files = Files(arguments, keywords.get("goals", ()))
    keywords |= files.read_sides("nodes")
    arcs = files.read_main(read_network)
    return Job(decmin.flow, arcs, keywords)
