"""Read, solve, write, and say what happened."""

import json
import os
import sys
from argparse import Namespace
from contextlib import suppress
from typing import Any

import decmin
from decmin._exact import Number
from decmin._result import Result
from decmin.cli.inputs import input_paths, read_problem
from decmin.cli.terminal import progress_line, say
from decmin.errors import InfeasibleError, InputError, TimeLimitError, UnboundedError
from decmin.io import read_certificate
from decmin.io.conference import HOTCRP
from decmin.io.output import Path, is_stream, write_files
from decmin.io.writers import certificate_bytes, output_format, table_bytes
from decmin.report.facts import totals
from decmin.report.summary import summary

_STATUS = {InfeasibleError: "infeasible", UnboundedError: "unbounded", TimeLimitError: "stopped"}


def run(arguments: Namespace) -> int:
    if arguments.command == "verify":
        return _verify(arguments.file)
    outputs = _planned_outputs(arguments)
    table, keywords = read_problem(arguments)
    solver = getattr(decmin, arguments.command)
    if arguments.check is not None:
        with suppress(InfeasibleError, UnboundedError):  # a proof that there is no answer is valid too
            solver(table, **keywords, certificate=read_certificate(arguments.check))
        say("The certificate is valid, and is about these files and flags.", sys.stdout)
        return 0
    stream = sys.stderr if "-" in outputs else sys.stdout
    try:
        with progress_line() as progress:
            result = solver(
                table, **keywords, time_limit=arguments.time_limit, threads=arguments.threads, progress=progress
            )
    except (InfeasibleError, UnboundedError, TimeLimitError) as error:
        written = _write(arguments, error, False)
        if arguments.json:
            status = next(word for kind, word in _STATUS.items() if isinstance(error, kind))
            print(json.dumps({"status": status}), flush=True)
        say(summary(error, written), sys.stderr if arguments.json else stream)
        if stale := [path for path in outputs if path not in written and os.path.isfile(path)]:
            say(f"note: {' and '.join(stale)} still holds what it held before")
        return 1
    written = _write(arguments, result, table.name == HOTCRP)
    if arguments.json:
        profile = [[_number(value), count] for value, count in result.profile]
        numbers = {name: _number(value) for name, value in totals(result).items()}
        print(json.dumps({"status": "optimal", "profile": profile, **numbers}), flush=True)
    else:
        say(summary(result, written, rows=arguments.output is arguments.report is None), stream)
    return 0


def _number(value: Number) -> int | str:
    return int(value) if value.denominator == 1 else str(value)


def _verify(path: str) -> int:
    certificate = read_certificate(path)
    try:
        decmin.verify(certificate)
    except InputError as error:
        raise InputError(str(error), file="standard input" if path == "-" else path) from None
    say("The certificate is valid.", sys.stdout)
    return 0


def _planned_outputs(arguments: Namespace) -> list[str]:
    """The paths to write. Whatever can be seen to be wrong with them is said before the solve, not after."""
    outputs = [path for path in (arguments.output, arguments.certificate, arguments.report) if path is not None]
    inputs = input_paths(arguments)
    if inputs.count("-") > 1:
        raise InputError("only one file can come from standard input")
    if outputs.count("-") + arguments.json > 1:
        raise InputError("only one of -o -, --certificate -, --report - and --json can use standard output")
    if arguments.check is not None and (outputs or arguments.json):
        raise InputError("--check solves nothing, so it takes no -o, --certificate, --report or --json")
    if arguments.output is not None:
        format = output_format(arguments.output, arguments.output_format)
        if format in ("hotcrp", "openreview") and arguments.command != "assign":
            raise InputError("only an assignment is written for HotCRP or OpenReview; write CSV, or use --json")
    elif arguments.output_format is not None:
        raise InputError("--output-format needs -o FILE")
    for place, path in enumerate(outputs):
        if os.path.isdir(path) or not os.path.basename(path):
            raise InputError("this is a folder; give the name of a file", file=path or "''")
        if is_stream(path):
            continue
        if not os.path.isdir(os.path.dirname(os.path.realpath(path))):
            raise InputError("its folder does not exist", file=path)
        if any(_same_file(path, other) for other in outputs[:place]):
            raise InputError("two outputs have this path", file=path)
        if not arguments.overwrite and any(_same_file(path, other) for other in inputs):
            raise InputError("this is also an input; write to another file, or give --overwrite", file=path)
    return outputs


def _same_file(path: str, other: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(0) if other == "-" else os.stat(other))
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)


def _write(arguments: Namespace, outcome: Any, from_hotcrp: bool) -> list[str]:
    """Write all that was asked for and that this outcome has, or none of it."""
    files: dict[Path, bytes] = {}
    if arguments.output is not None and isinstance(outcome, Result):
        format = output_format(arguments.output, arguments.output_format)
        upload = from_hotcrp and format == "csv" and arguments.output_format is None and not arguments.fractional
        files[arguments.output] = table_bytes(outcome, "hotcrp" if upload else format)
    if not isinstance(outcome, TimeLimitError):
        if arguments.certificate is not None and (certificate := outcome.certificate) is not None:
            files[arguments.certificate] = certificate_bytes(certificate)
        if arguments.report is not None:
            from decmin.report.page import page

            title = "Standard input" if arguments.file == "-" else os.path.basename(arguments.file)
            files[arguments.report] = page(outcome, title)
    write_files(files)
    return [str(path) for path in files if path != "-"]
