"""Exact arrays as JSON, and back. Reading trusts nothing: every field is checked for its type, length and range."""

import base64
import binascii
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from decmin._exact import Array, Bounds, Number, Scaled, common_denominator, compact, constant, exact_array, magnitude
from decmin.errors import CertificateError
from decmin.model.network import Box

_LONGEST_LIST = 2000
_WIDTHS = (1, 2, 4, 8)
_WHOLE = r"-?(?:0x[0-9a-f]+|[0-9]{1,4000})"
_NUMBER = re.compile(rf"({_WHOLE})(?:/({_WHOLE}))?")


def number_to_json(value: Number) -> int | str:
    """Numbers that a double would round are strings. Very long ones are hexadecimal, which is fast to convert."""
    if value.denominator == 1 and abs(value) < 2**53:
        return int(value)
    parts = [value.numerator] if value.denominator == 1 else [value.numerator, value.denominator]
    return "/".join(hex(part) if part.bit_length() > 10_000 else str(part) for part in parts)


def to_json(value: Any) -> Any:
    """A problem's or a proof's field."""
    if isinstance(value, np.ndarray):
        return _array_to_json(value)
    if isinstance(value, Bounds):
        return {"values": _array_to_json(value.filled(0), True), "absent": _array_to_json(value.absent, True)}
    if hasattr(value, "_asdict"):
        return to_json(value._asdict())
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    return value if value is None or isinstance(value, str | bool) else number_to_json(value)


def labels_to_json(labels: Array) -> Any:
    """Text and whole numbers stay as they are; other labels are written as they print."""
    if labels.dtype != object:
        return _array_to_json(labels)
    return [
        label if type(label) is str or (type(label) is int and abs(label) < 2**53) else str(label)
        for label in labels.tolist()
    ]


def _array_to_json(values: Array, may_repeat: bool = False) -> Any:
    values = compact(values)
    if len(values) <= _LONGEST_LIST or values.dtype == object:
        small = values.dtype != object and magnitude(values) < 2**53
        return values.tolist() if small else [number_to_json(value) for value in values.tolist()]
    if may_repeat and (values == values[0]).all():
        return {"repeat": number_to_json(int(values[0]))}
    width = next(width for width in _WIDTHS if magnitude(values) < 2 ** (8 * width - 1))
    return {"bytes": width, "base64": base64.b64encode(values.astype(f"<i{width}").tobytes()).decode()}


class Fields:
    """One JSON object of a certificate."""

    def __init__(self, data: Any, path: str, whole: bool = True) -> None:
        if not isinstance(data, Mapping):
            raise CertificateError(f"{path} is not an object")
        self._data, self._path, self.whole = data, path, whole

    def fault(self, name: str, cause: str) -> CertificateError:
        return CertificateError(f"{self._path}.{name} {cause}")

    def has(self, name: str) -> bool:
        return self._data.get(name) is not None

    def get(self, name: str, kind: Any = object) -> Any:
        if name not in self._data or not isinstance(self._data[name], kind):
            raise self.fault(name, "is missing or of the wrong type")
        return self._data[name]

    def choice(self, name: str, allowed: tuple[str, ...]) -> str:
        if (value := self.get(name, str)) not in allowed:
            raise self.fault(name, f"is not one of {', '.join(allowed)}")
        return str(value)

    def part(self, name: str) -> "Fields":
        return Fields(self.get(name), f"{self._path}.{name}", self.whole)

    def items(self, name: str) -> tuple["Fields", list[str]]:
        """A list or an object, as fields with their names."""
        found = self.get(name, list | Mapping)
        named = {str(key): item for key, item in (found.items() if isinstance(found, Mapping) else enumerate(found))}
        return Fields(named, f"{self._path}.{name}", self.whole), list(named)

    def number(self, name: str) -> Number:
        value = self._parsed(name, self.get(name))
        if self.whole and value.denominator != 1:
            raise self.fault(name, "is not whole")
        return value

    def numbers(self, name: str, length: int | None, *, whole: bool = False, least: int | None = None) -> Array:
        """An array of this length. One that sets a length must spell out its entries, so a small file stays small."""
        values = self._array(name, length)
        if length is not None and len(values) != length:
            raise self.fault(name, f"has {len(values)} entries, not {length}")
        if (whole or self.whole) and common_denominator(values) != 1:
            raise self.fault(name, "is not whole")
        if least is not None and len(values) and values.min() < least:
            raise self.fault(name, f"has an entry below {least}")
        return values

    def places(self, name: str, length: int | None, count: int, least: int = 0) -> Array:
        values = self.numbers(name, length, whole=True, least=least)
        if len(values) and values.max() >= min(count, 2**31):
            raise self.fault(name, f"has an entry above {count - 1}")
        return values.astype(np.int32)

    def flags(self, name: str, length: int) -> Array:
        return self.places(name, length, 2).astype(bool)

    def labels(self, name: str) -> Array:
        if isinstance(found := self.get(name), list):
            if not set(map(type, found)) <= {str, int}:
                raise self.fault(name, "holds something that is no label")
            return np.fromiter(found, object, len(found))
        return self.numbers(name, None, whole=True)

    def box(self, name: str, length: int) -> Box:
        sides = []
        for side in (self.part(name).part("lower"), self.part(name).part("upper")):
            sides.append(Bounds(side.numbers("values", length), side.flags("absent", length)))
        if (box := Box(*sides)).is_empty().any():
            raise self.fault(name, "has a lower bound above its upper bound")
        return box

    def scaled(self, name: str, length: int, least: int | None = None) -> Scaled | None:
        if self.get(name) is None:
            return None
        part = Fields(self.get(name), f"{self._path}.{name}")
        if (denominator := part.number("denominator")) < 1:
            raise part.fault("denominator", "is not positive")
        return Scaled(part.numbers("values", length, least=least), int(denominator))

    def _parsed(self, name: str, cell: Any) -> Number:
        if type(cell) is int:
            return cell
        if isinstance(cell, str) and (found := _NUMBER.fullmatch(cell)):
            top, bottom = (int(part, 16 if "x" in part else 10) for part in found.groups("1"))
            if bottom > 0:
                return top if bottom == 1 else Fraction(top, bottom)
        raise self.fault(name, "holds something that is no exact number")

    def _array(self, name: str, length: int | None) -> Array:
        if isinstance(found := self.get(name), list):
            return exact_array(self._parsed(name, cell) for cell in found)
        part = self.part(name)
        if part.has("repeat"):
            if length is None:
                raise self.fault(name, "must list its entries")
            return constant(part.number("repeat"), length)
        width = part.get("bytes", int)
        try:
            if width in _WIDTHS:
                return compact(np.frombuffer(base64.b64decode(part.get("base64", str), validate=True), f"<i{width:d}"))
        except (binascii.Error, ValueError):
            pass
        raise self.fault(name, "is not a packed array")
