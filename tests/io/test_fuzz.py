"""The fuzzer's seeds, seeded mutations of them, and inputs that once crashed a reader."""

import random

import pytest

from fuzz.parsers import SEEDS, read
from tests.conftest import BATCHES

PIECES = [
    b"",
    b"\n",
    b",",
    b" ",
    b"#",
    b"%",
    b'"',
    b"0",
    b"9",
    b"-1",
    b"{",
    b"}",
    b"]",
    b"\t",
    b";",
    b"\xc2\xb2",
    b"\xc2\x85",
]


def mutated(seed, rng):
    data = bytearray(seed)
    for _ in range(rng.randint(1, 4)):
        start, other = rng.randint(1, len(data)), rng.randint(1, len(seed))
        piece = rng.choice(PIECES) if rng.random() < 0.8 else seed[other : other + rng.randrange(20)]
        data[start : start + rng.choice([0, 0, 1, 1, 2, 8, 40])] = piece
    return bytes(data)


@pytest.mark.parametrize("number", range(len(SEEDS)))
def test_a_damaged_file_is_read_or_refused(number):
    assert read(SEEDS[number])
    rng = random.Random(number)
    assert not all([read(mutated(SEEDS[number], rng)) for _ in range(10 * BATCHES)])  # noqa: C419


@pytest.mark.parametrize("data", [b"\x08;\xc2\x85"])
def test_findings(data):
    assert not read(data)
