"""`decmin verify`."""

from argparse import ArgumentParser, Namespace

import decmin
from decmin.cli import flags
from decmin.cli.terminal import say_valid
from decmin.errors import InputError
from decmin.io import read_certificate


def add_flags(parser: ArgumentParser) -> None:
    flags.add_file(parser, "CERTIFICATE", "a file that --certificate wrote")


def run(arguments: Namespace) -> int:
    path = str(arguments.file)
    certificate = read_certificate(path)
    try:
        decmin.verify(certificate)
    except InputError as error:
        raise InputError(str(error), file="standard input" if path == "-" else path) from None
    say_valid(certificate["status"])
    return 0
