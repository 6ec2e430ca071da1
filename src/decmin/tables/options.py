"""Arguments that are one of a few choices."""

from collections.abc import Sequence
from typing import Any

from decmin.core.words import listed, shown
from decmin.errors import InputError


def choice(value: Any, name: str, allowed: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"{name} is {shown(value)!r}; the choices are {listed(allowed)}")
    return value
