"""The clock, on a time that passes only when a test says so."""

import math
import signal
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from decmin import InputError, TimeLimitError
from decmin.core import clock
from decmin.core.clock import alarm, checkpoint, paused, running, seconds_left, set_stage, thread_count, timed


@pytest.fixture(autouse=True)
def time(monkeypatch):
    state = SimpleNamespace(now=0.0)
    monkeypatch.setattr(clock, "monotonic", lambda: state.now)
    return state


@pytest.fixture
def timers(monkeypatch):
    """The settings of the process's timer, which itself is left alone. It starts with 99 seconds to go."""
    settings = []

    def set_timer(which, seconds, interval=0.0):
        settings.append(seconds)
        return 99.0, 0.0

    monkeypatch.setattr(clock, "signal", SimpleNamespace(**vars(signal) | {"setitimer": set_timer}))
    return settings


def stop_message():
    with pytest.raises(TimeLimitError) as raised:
        checkpoint()
    return str(raised.value)


def test_without_a_clock_nothing_stops(time):
    time.now = 1e9
    set_stage("load")
    checkpoint()
    assert seconds_left() == math.inf


def test_a_limit_stops_at_its_moment_and_ends_with_its_block(time):
    with running(5):
        time.now = 4.5
        checkpoint()
        assert seconds_left() == 0.5
        time.now = 5
        assert stop_message() == "stopped at the time limit of 5 s, with no proved answer"
    assert seconds_left() == math.inf


@pytest.mark.parametrize(("inner", "left", "limit"), [(1, 1, 1), (100, 8, 10), (None, 8, 10)])
def test_the_nearer_of_two_limits_holds(time, inner, left, limit):
    with running(10):
        time.now = 2
        with running(inner):
            assert seconds_left() == left
            time.now += left
            assert stop_message() == f"stopped at the time limit of {limit} s, with no proved answer"
        assert seconds_left() == 8 - left


def test_an_error_restores_the_outer_clock():
    with running(10):
        with pytest.raises(TimeLimitError), running(0):
            checkpoint()
        assert seconds_left() == 10


def test_progress_comes_at_once_and_then_every_tenth_of_a_second(time):
    reports = []
    with running(progress=reports.append):
        checkpoint()
        set_stage("cost")
        for time.now, done in [(0.0625, 0.1), (0.125, 0.2), (0.1875, 0.3), (0.25, 0.4)]:
            checkpoint(done)
    assert reports == [("solving", 0, None), ("cost", 0.125, 0.2), ("cost", 0.25, 0.4)]


def test_an_inner_call_keeps_the_outer_reports_going_but_not_with_its_own_stage(time):
    outer, inner = [], []
    with running(progress=outer.append):
        set_stage("load")
        time.now = 1
        with running(progress=inner.append):
            set_stage("cost")
            checkpoint(0.5)
    assert (outer, inner) == ([("load", 1, None)], [("cost", 0, 0.5)])


def test_the_callback_runs_off_the_clock_and_may_stop_the_call():
    def report(_):
        checkpoint()
        raise KeyError(seconds_left())

    with running(5, report):
        with pytest.raises(KeyError) as raised:
            checkpoint()
        assert (raised.value.args, seconds_left()) == ((math.inf,), 5)


def test_paused_work_has_no_limit_and_no_reports(time):
    reports = []
    with running(1, reports.append):
        time.now = 2
        with paused():
            checkpoint()
            assert seconds_left() == math.inf
        assert seconds_left() == -1
    assert reports == []


def test_timed_reads_the_keywords_and_passes_them_on():
    @timed
    def solve(problem, *, time_limit=None, threads=None):
        return problem, time_limit, seconds_left(), threads and thread_count()

    assert solve("a") == ("a", None, math.inf, None)
    assert solve("a", time_limit=0, threads=3) == ("a", 0, 0, 3)
    with running(7):
        assert solve("a") == ("a", None, 7, None)


def test_threads_are_inherited_and_capped(monkeypatch):
    monkeypatch.setattr(clock, "os", SimpleNamespace(sched_getaffinity=lambda _: range(64)))
    assert thread_count() == 8
    with running(threads=3), running(time_limit=1):
        assert thread_count() == 3
        with running(threads=10**6):
            assert thread_count() == 256
    monkeypatch.setattr(clock, "os", SimpleNamespace(cpu_count=lambda: None))
    assert thread_count() == 1


def test_each_thread_has_a_clock_of_its_own():
    def limited():
        with running(3):
            return seconds_left()

    with running(0), ThreadPoolExecutor(1) as pool:
        assert (pool.submit(limited).result(), seconds_left()) == (3, 0)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time_limit": -1}, "time_limit is -1; give a number of seconds, 0 or more"),
        ({"time_limit": math.nan}, "time_limit is nan; give a number of seconds, 0 or more"),
        ({"time_limit": "5"}, "time_limit is '5'; give a number of seconds, 0 or more"),
        ({"threads": 0}, "threads is 0; give a whole number, 1 or more"),
        ({"threads": 1.5}, "threads is 1.5; give a whole number, 1 or more"),
        ({"progress": True}, "progress is True; give a function of one argument"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError) as raised, running(**settings):
        pass
    assert str(raised.value) == message


def test_a_long_loop_stops_between_batches(time):
    assert list(clock.stoppable(range(25_000))) == list(range(25_000))
    seen = []
    with running(1), pytest.raises(TimeLimitError):
        for item in clock.stoppable(range(25_000)):
            seen.append(item)
            time.now = 1
    assert seen == list(range(10_000))


def test_the_alarm_stops_a_block_with_no_checkpoint_and_restores_what_it_took(time, timers):
    handler = signal.getsignal(signal.SIGALRM)
    with running(5), pytest.raises(TimeLimitError), alarm():
        time.now = 5
        signal.raise_signal(signal.SIGALRM)
        pytest.fail("the block went on")
    assert (timers, signal.getsignal(signal.SIGALRM)) == ([5, 99], handler)


@pytest.mark.parametrize(("now", "error"), [(4, OSError), (5, TimeLimitError)])
def test_an_error_after_the_alarm_is_the_time_limit(time, timers, now, error):
    with running(5), pytest.raises(error), alarm():
        time.now = now
        raise OSError("interrupted")
    assert timers == [5, 99]


def test_no_alarm_is_set_without_a_limit_after_it_or_in_another_thread(timers):
    def limited(seconds):
        with running(seconds), alarm():
            return seconds_left()

    assert (limited(None), limited(10**9)) == (math.inf, math.inf)  # decades are no limit
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(limited, 5).result() == 5
    with pytest.raises(TimeLimitError):
        limited(0)
    assert timers == []
