"""What the fuzzers share. The tests import their targets too, without Atheris."""

import contextlib
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path


def instrumented(module: str) -> contextlib.AbstractContextManager[object]:
    """If this module is run as a script, the parts of decmin that the block imports guide the fuzzer."""
    if module != "__main__":
        return contextlib.nullcontext()
    import atheris

    return atheris.instrument_imports(include=["decmin"])


def fuzz(target: Callable[[bytes], object], seeds: Iterable[bytes]) -> None:
    """Run libFuzzer with the flags and the corpus folders on the command line."""
    import atheris

    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        atheris.Setup([*sys.argv, corpus], lambda data: target(data) and None)
        atheris.Fuzz()
