"""Run the benchmarks, on a machine that is otherwise idle: python -m benchmarks [NAME...] [--quick]"""

import argparse
import warnings
from importlib import import_module

import decmin
from benchmarks import NAMES


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of {', '.join(NAMES)}; by default all")
    parser.add_argument("--quick", action="store_true", help="tiny sizes, to see that it runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"there is no benchmark {unknown.pop()!r}")
    warnings.simplefilter("ignore", decmin.InputWarning)
    for name in arguments.names or NAMES:
        print(f"## {name}\n\n{import_module(f'benchmarks.{name}').run(arguments.quick)}\n", flush=True)


if __name__ == "__main__":
    main()
