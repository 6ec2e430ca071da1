"""Read, solve, write, and say what happened."""

import json
import os
import sys
from argparse import Namespace
from contextlib import suppress
from typing import Any

import decmin
from decmin.cli.inputs import read_problem
from decmin.cli.outputs import STANDARD_OUTPUT, planned_outputs, write_outputs
from decmin.cli.terminal import progress_line, say
from decmin.core.clock import alarm, running
from decmin.core.exact import Number
from decmin.errors import InfeasibleError, InputError, TimeLimitError, UnboundedError
from decmin.io import read_certificate
from decmin.io.formats.conference import HOTCRP
from decmin.report.facts import totals
from decmin.report.summary import summary

_STATUS = {InfeasibleError: "infeasible", UnboundedError: "unbounded", TimeLimitError: "stopped"}


def run(arguments: Namespace) -> int:
    if arguments.command == "verify":
        return _verify(arguments.file)
    try:
        return _solve(arguments)
    except KeyboardInterrupt:
        if arguments.json:
            _print_json("stopped")
        raise


def _solve(arguments: Namespace) -> int:
    outputs = planned_outputs(arguments)
    stream = sys.stderr if arguments.json or any(path in STANDARD_OUTPUT for path in outputs) else sys.stdout
    solver = getattr(decmin, arguments.command)
    try:
        with running(arguments.time_limit):
            with alarm():
                table, keywords = read_problem(arguments)
                if arguments.check is not None:
                    certificate = read_certificate(arguments.check)
                    with suppress(InfeasibleError, UnboundedError):  # a proof that there is no answer is valid too
                        solver(table, **keywords, certificate=certificate)
                    return _valid(certificate, ", and is about these files and flags")
            with progress_line() as progress:
                result = solver(table, **keywords, threads=arguments.threads, progress=progress)
    except (InfeasibleError, UnboundedError, TimeLimitError) as error:
        written = write_outputs(arguments, error)
        if arguments.json:
            _print_json(next(word for kind, word in _STATUS.items() if isinstance(error, kind)))
        say(summary(error, written), stream)
        if stale := [path for path in outputs if path not in (*written, *STANDARD_OUTPUT) and os.path.isfile(path)]:
            say(f"note: {' and '.join(stale)} still {'hold what they' if stale[1:] else 'holds what it'} held before")
        return 1
    written = write_outputs(arguments, result, table.name == HOTCRP)
    if arguments.json:
        profile = [[_number(value), count] for value, count in result.profile]
        _print_json("optimal", profile=profile, **{name: _number(value) for name, value in totals(result).items()})
    else:
        say(summary(result, written, rows=arguments.output is arguments.report is None), stream)
    return 0


def _print_json(status: str, **facts: Any) -> None:
    print(json.dumps({"status": status, **facts}), flush=True)


def _number(value: Number) -> int | str:
    return int(value) if value.denominator == 1 else str(value)


def _verify(path: str) -> int:
    certificate = read_certificate(path)
    try:
        decmin.verify(certificate)
    except InputError as error:
        raise InputError(str(error), file="standard input" if path == "-" else path) from None
    return _valid(certificate)


def _valid(certificate: dict[str, Any], more: str = "") -> int:
    """Exit code 0 alone would not tell the proof of an answer from a proof that there is none."""
    say(f"The certificate is valid{more}. Its status is {certificate['status']}.", sys.stdout)
    return 0
