"""What every answer must offer, whatever the problem."""

import json
import pickle

import pytest

import decmin


def proved(answer):
    """Checks the proof in memory, after pickling, and as JSON."""
    assert answer.verify() is True
    assert pickle.loads(pickle.dumps(answer)).verify() is True
    assert decmin.verify(json.loads(json.dumps(answer.certificate))) is True
    if isinstance(answer, decmin.Result):
        assert answer.explain().endswith(".")
    return answer


def refuted(error, solver, *tables, **options):
    with pytest.raises(error) as caught:
        solver(*tables, **options)
    return proved(caught.value)
