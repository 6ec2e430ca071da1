"""Fuzz the checker with Atheris: whatever the JSON, it refuses cleanly, or accepts a claim that is true.

    pip install atheris
    python -m fuzz.checker -max_total_time=60

The first byte of an input picks a stored certificate, and each further four bytes alter one of its parts.
Any libFuzzer flag or corpus folder may follow.
"""

from fuzz.harness import fuzz, instrumented

with instrumented(__name__):
    from decmin.certify import matroids  # noqa: F401  (loaded here to be instrumented)
    from decmin.certify.connectivity import document as connectivity  # noqa: F401  (loaded here to be instrumented)
    from decmin.certify.networks.problems import READERS
    from decmin.certify.rules import document as rules  # noqa: F401  (loaded here to be instrumented)
    from tests.certify.forgery import JUNK, STORED, accepted, neighbours, parts, replaced
    from tests.certify.meaning import can_be_judged, is_true

DOCUMENTS = [document for document in STORED.values() if accepted(document)]
SEEDS = [bytes([number, 0, 9, 0, 0]) for number in range(len(DOCUMENTS))]
_MOST_CHANGES = 8


def altered(data: bytes) -> dict:
    document = DOCUMENTS[data[0] % len(DOCUMENTS)]
    for start in range(1, min(len(data) - 3, 4 * _MOST_CHANGES), 4):
        high, low, how, which = data[start : start + 4]
        found = list(parts(document))
        path, old = found[(256 * high + low) % len(found)]
        others = [value for _, value in found if type(value) is type(old)]
        choices = (neighbours(old), others, range(-4, 5), JUNK)[how % 4] or JUNK
        document = replaced(document, path, choices[which % len(choices)])
    return document


def check(data: bytes) -> bool:
    """Whether the checker accepts the input."""
    if not data or not accepted(document := altered(data)):
        return False
    assert document["kind"] not in READERS or not can_be_judged(document) or is_true(document), document
    return True


if __name__ == "__main__":
    fuzz(check, SEEDS)
