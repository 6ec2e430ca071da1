"""The commands and their flags. A flag's destination is the solver's keyword wherever there is one."""

import argparse
from typing import Any, NoReturn

from decmin import __version__

_EXAMPLES = """\
examples:
  decmin assign bids.csv --need 3 -o reviews.csv
  decmin assign roster.xlsx --limit agent,day=1 --goals load,weekend,cost --report roster.html
  decmin orient graph.txt.gz --json
  decmin flow pipes.csv --source well --sink town --certificate proof.json
  decmin verify proof.json

exit codes: 0 solved or verified; 1 no solution, time limit, or a certificate that fails;
            2 bad input or usage; 130 interrupted"""


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\nSee '{self.prog} --help'.\n")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="decmin", description="Share whole things as evenly as the rules allow, and prove it.", epilog=_EXAMPLES
    )
    top.add_argument("--version", action="version", version=f"decmin {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="{assign,orient,flow,verify}")
    for name, purpose, file, formats, rules in (
        (
            "assign",
            "give tasks to agents, so that the agents' loads are even",
            ("PAIRS", "the allowed pairs: a table with task and agent, a matrix, or a PrefLib or HotCRP file"),
            "matrix, preflib, hotcrp, openreview",
            _assign_rules,
        ),
        (
            "orient",
            "point each edge at one of its ends, so that the in-degrees are even",
            ("GRAPH", "an edge list, or a METIS, hMETIS, Matrix Market, GraphML or GML file"),
            "edges, metis, hmetis, mtx, graphml, gml",
            _orient_rules,
        ),
        (
            "flow",
            "route a flow, so that the arcs' loads are even",
            ("NETWORK", "a table with tail and head (or from and to), or a DIMACS file"),
            "dimacs",
            _flow_rules,
        ),
    ):
        command = commands.add_parser(name, help=purpose, description=f"{purpose.capitalize()}.")
        command.usage = f"decmin {name} {file[0]} [options]"
        command.add_argument("file", metavar=file[0], help=f"{file[1]}; - is standard input")
        rules(command.add_argument_group("rules"))
        _goals(command.add_argument_group("goals"))
        _output(command.add_argument_group("output"))
        _reading(command.add_argument_group("reading (found from the file unless given)"), name, formats)
    purpose = "check a certificate, without solving anything"
    verify = commands.add_parser("verify", help=purpose, description=f"{purpose.capitalize()}.")
    verify.add_argument("file", metavar="CERTIFICATE", help="a file that --certificate wrote; - is standard input")
    return top


def _assign_rules(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--tasks", metavar="FILE", help="a table with task, and perhaps need")
    add("--agents", metavar="FILE", help="a table with agent, and perhaps min, max, size and base")
    add("--need", metavar="N", help="agents for each task (default 1)")
    add("--min-load", metavar="N", help="the fewest tasks for each agent")
    add("--max-load", metavar="N", help="the most tasks for each agent")
    places = group.add_mutually_exclusive_group()
    places.add_argument("--partial", action="store_true", help="fill as many places as possible")
    places.add_argument("--total", metavar="N", help="fill exactly this many places")
    add("--max-cost", metavar="C", help="leave out pairs that cost more")
    add(
        "--limit",
        metavar="RULE",
        action="append",
        default=[],
        help="such as agent,day=1, or a table with key columns and min or max; may be repeated",
    )
    add("--constraints", metavar="FILE", help="rows of paper,user,value: -1 forbids the pair and 1 forces it")
    add("--previous", metavar="FILE", help="an earlier assignment, to change as little as possible")
    add("--swap", action="store_true", help="exchange tasks and agents")
    add("--fair", choices=("agents", "both"), help="whose loads to even out (default agents)")
    add("--seed", metavar="N", type=int, help="draw by lot who gets an extra task")


def _orient_rules(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--nodes", metavar="FILE", help="a table with node, and perhaps min, max, size, base and cost")
    add("--keep-repeats", action="store_true", help="keep repeated edges and loops")
    add("--connectivity", metavar="K", type=int, help="keep K arc-disjoint paths from each node to each other")
    add("--fair", choices=("in", "out", "both", "new"), help="which degrees to even out (default in)")


def _flow_rules(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--nodes", metavar="FILE", help="a table with node and supply")
    add("--source", metavar="S", action="append", help="where the flow starts; may be repeated")
    add("--sink", metavar="T", action="append", help="where the flow ends; may be repeated")
    add("--amount", metavar="N", help="how much to send (default: as much as possible)")
    add("--by-capacity", action="store_true", help="compare each arc's flow as a share of its capacity")
    add("--fair", choices=("arcs", "sources", "sinks", "inflow"), help="what to even out (default arcs)")


def _goals(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--goals", metavar="A,B", help="in order: load, cost, moves, or a yes/no column (default load,cost)")
    add("--objective", choices=("dec-min", "inc-max"), help="lower the largest first (default), or raise the smallest")
    add("--fractional", action="store_true", help="allow exact fractions of a unit")
    add("--time-limit", metavar="SECONDS", type=float, help="stop reading and solving after this long")
    add("--threads", metavar="N", type=int, help="how many to use; the answer does not depend on it")


def _output(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("-o", "--output", metavar="FILE", help="write the answer: .csv, .tsv, .xlsx, .parquet, or - for the screen")
    add("--output-format", metavar="NAME", help="csv, tsv, xlsx, parquet, hotcrp or openreview (default: by the name)")
    add("--report", metavar="FILE.html", help="write a page with a chart, the reason and a searchable table")
    add("--certificate", metavar="FILE", help="write the proof, for 'decmin verify'")
    add("--json", action="store_true", help="print one JSON object instead of the summary")
    add("--overwrite", action="store_true", help="let an output replace one of the inputs")
    add("--check", metavar="CERTIFICATE", help="solve nothing; check that this proof is about these files and flags")


def _reading(group: argparse._ArgumentGroup, command: str, formats: str) -> None:
    add = group.add_argument
    add("--format", metavar="NAME", help=f"csv, tsv, xlsx, parquet, table, {formats}")
    add(
        "--column",
        metavar="NAME=HEADER",
        action="append",
        default=[],
        help="say what a column is, such as cost=Distance; may be repeated",
    )
    if command == "assign":
        add("--values", choices=("cost", "score", "allowed"), help="what a matrix or a bare third column holds")
    add("--no-header", action="store_true", help="the first row is data")
    add("--delimiter", metavar="CHAR", help="such as ';', tab or space")
    add("--decimal", metavar="MARK", help="'.' or ','")
    add("--encoding", metavar="NAME", help="of files that are not UTF-8, such as cp1250")
