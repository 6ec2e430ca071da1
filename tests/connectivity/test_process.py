"""Node augmentation runs HiGHS in a process that ends with the call."""

import os
import select
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

import decmin
from benchmarks.connectivity import skewed
from decmin.connectivity import augment
from decmin.connectivity.digraphs import node_augmentation, process
from decmin.connectivity.digraphs.process import run_apart

PATH = [(node, node + 1) for node in range(6)]


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen

    def recorded(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(process.subprocess, "Popen", recorded)
    return started


def interrupt(report):
    if report.seconds > 0.5:
        signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize(
    ("options", "error"), [({"time_limit": 0.5}, decmin.TimeLimitError), ({"progress": interrupt}, KeyboardInterrupt)]
)
def test_a_stop_ends_the_process(children, options, error):
    with pytest.raises(error):
        augment(skewed(1500, 1), connectivity=3, disjoint="nodes", **options)
    assert [child.returncode for child in children] == [-signal.SIGKILL]


def test_a_program_that_outlasts_its_moment_gets_the_same_answer(children, monkeypatch):
    class Label(int):
        """A local class does not pickle."""

    solve = partial(augment, [(Label(u), Label(v)) for u, v in PATH], connectivity=2, disjoint="nodes")
    monkeypatch.setattr(node_augmentation, "_MOMENT", 60)
    here = solve()
    assert not children
    monkeypatch.setattr(node_augmentation, "_MOMENT", 0)
    apart = solve()
    assert len(children) == 1 and apart.verify()
    assert (apart.amount, apart.table) == (8, here.table)


def test_a_failed_process_gives_its_cause():
    with pytest.raises(decmin.DecminError, match=r"status 1\. ZeroDivisionError"):
        run_apart(partial(divmod, 1, 0))


def hold_open(path):
    with open(path, "w"):
        time.sleep(120)


def test_the_process_does_not_outlive_a_killed_caller(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    code = f"from {__name__} import *; run_apart(partial(hold_open, {str(pipe)!r}))"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, "-c", code], env=environment) as caller, open(pipe) as held:
        caller.kill()
        assert select.select([held], [], [], 60)[0] and not held.read()
