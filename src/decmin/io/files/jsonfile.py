"""JSON that may come from anyone."""

import json
from typing import Any

import numpy as np

from decmin.core.words import shown
from decmin.io.files import limits
from decmin.io.files.source import File, Source

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def read_certificate(file: File) -> dict[str, Any]:
    """Read a certificate for `decmin.verify`. This does not check the proof.

    Parameters
    ----------
    file : path or file
        A path, "-" for standard input, or an open file. It may be gzipped.

    Returns
    -------
    dict
        The certificate as plain JSON data.

    Raises
    ------
    InputError
        For anything but one JSON object within the size limits.

    Examples
    --------
    >>> from io import StringIO
    >>> read_certificate(StringIO('{"version": 1}'))
    {'version': 1}
    """
    source = Source(file, "utf-8")
    data = load_json(source)
    if not isinstance(data, dict):
        raise source.error("this is not a certificate, which is one JSON object")
    return data


def load_json(source: Source) -> Any:
    text = source.text
    if _depth(text) > limits.DEPTH:
        raise source.error(f"the JSON is nested more than {limits.DEPTH} deep, which is the limit")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_constant=_refuse)
    except json.JSONDecodeError as error:
        raise source.error(f"the JSON is cut off or malformed: {error.msg}", error.lineno) from None
    except ValueError as error:
        raise source.error(f"the JSON is malformed: {str(error).partition(';')[0]}") from None


def _depth(text: bytes) -> int:
    marks = text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    deepest = depth = quotes = 0
    for start in range(0, len(marks), 2**20):
        block = np.frombuffer(marks[start : start + 2**20], np.uint8)
        quote = block == ord('"')
        outside = ~quote & ((quotes + np.cumsum(quote)) % 2 == 0)
        depths = depth + np.cumsum(np.where((block == ord("[")) | (block == ord("{")), 1, -1) * outside)
        deepest, depth, quotes = max(deepest, int(depths.max())), int(depths[-1]), quotes + int(quote.sum())
        if deepest > limits.DEPTH:
            break
    return deepest


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A repeated key would let a file say one thing to a person and another to the checker."""
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise ValueError(f"the key {shown(key)!r} stands twice in one object")
        result[key] = value
    return result


def _refuse(word: str) -> None:
    raise ValueError(f"{word} is not a JSON number")
