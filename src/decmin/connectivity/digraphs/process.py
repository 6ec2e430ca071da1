"""A call in a Python process of its own: the only way to stop a library that neither polls nor heeds signals."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from tempfile import TemporaryFile
from typing import TypeVar

from decmin.core.clock import checkpoint
from decmin.errors import DecminError

_Value = TypeVar("_Value")

_PERIOD = 0.05  # seconds


def run_apart(job: Callable[[], _Value]) -> _Value:
    """What a picklable job returns, or its `DecminError`. Its process ends when this call does, for whatever reason."""
    with TemporaryFile() as request, TemporaryFile() as reply, TemporaryFile() as log:
        pickle.dump(job, request)
        request.seek(0)
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(os.getpid()), str(reply.fileno())],
            stdin=request,
            stdout=log,
            stderr=log,
            pass_fds=[reply.fileno()],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # what Ctrl-C means is for the caller to decide
        )
        try:
            while child.poll() is None:
                checkpoint()
                with suppress(subprocess.TimeoutExpired):
                    child.wait(_PERIOD)
        finally:
            child.kill()
            child.wait()
        if child.returncode:
            log.seek(0)
            cause = log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise DecminError(f"the solver's process ended with status {child.returncode}. {cause}".strip())
        reply.seek(0)
        outcome: _Value | DecminError = pickle.load(reply)
    if isinstance(outcome, DecminError):
        raise outcome
    return outcome


def _serve(parent: int, reply: int) -> None:
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    try:
        outcome = pickle.load(sys.stdin.buffer)()
    except DecminError as error:
        outcome = error
    with open(reply, "wb") as file:
        pickle.dump(outcome, file)


def _end_with(parent: int) -> None:
    """A caller that is killed cannot end this process."""
    while os.getppid() == parent:
        time.sleep(_PERIOD)
    os._exit(1)


if __name__ == "__main__":
    _serve(*map(int, sys.argv[1:]))
