"""The stored certificates, and ways to alter them."""

import json
from pathlib import Path

import decmin
from decmin.certify.networks.problems import READERS

STORED = {path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).with_name("stored").glob("*.json"))}
NETWORKS = [name for name, document in STORED.items() if document["kind"] in READERS]
WORDS = [
    ("optimal", "infeasible", "unbounded", "improvable"),
    ("dec-min", "inc-max"),
    ("load", "cost", "moves", "red"),
    ("agents", "in", "out", "both"),
    ("arcs", "sources", "sinks", "inflow"),
    ("potential", "levels", "rounds"),
    READERS,
]
JUNK = [None, True, 1.5, "x", "1/2", "1/0", -(2**31), 2**31, 2**61, -(2**63), 2**64, str(10**30), [], {}, [[]], [0]]
JUNK += [{"repeat": 1}, {"bytes": 3, "base64": ""}, {"bytes": 1, "base64": "é"}]


def parts(value, path=()):
    """Every part of a document below the top, with the keys that lead to it."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, key), item
            yield from parts(item, (*path, key))


def replaced(value, path, new):
    if not path:
        return new
    copy = value.copy()
    copy[path[0]] = replaced(value[path[0]], path[1:], new)
    return copy


def neighbours(value):
    """Values that are likely to leave the document well formed."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, int):
        return [value + 1, value - 1]
    if isinstance(value, str):
        return [word for words in WORDS if value in words for word in words if word != value]
    if isinstance(value, list):
        return [value[:-1], value + value[-1:], value[::-1]] if value else []
    return [] if value is None else [None]


def accepted(document):
    """Whether the proof holds. The stated totals are compared last, and any forger would have put them right."""
    try:
        return decmin.verify(document)
    except decmin.InputError:
        return False
    except decmin.CertificateError as error:
        return document["kind"] in READERS and str(error).startswith("the stated profile")
