"""`--time-limit` for all the work, also where no solver is there to look at the clock."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from decmin._control import Control

_LONGEST_ALARM = 10**8  # seconds; some systems refuse more


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Raise `TimeLimitError` in the block once the time is up, wherever Ctrl-C could stop it."""
    control = Control(seconds)
    control.check()
    try:
        with ExitStack() as undo:
            if seconds and seconds < _LONGEST_ALARM and threading.current_thread() is threading.main_thread():
                earlier = signal.signal(signal.SIGALRM, lambda *_: control.check())
                undo.callback(signal.signal, signal.SIGALRM, earlier)
                undo.callback(signal.setitimer, signal.ITIMER_REAL, *signal.setitimer(signal.ITIMER_REAL, seconds))
            yield
    except Exception:
        control.check()  # a library that the alarm cut short may have raised an error of its own
        raise
