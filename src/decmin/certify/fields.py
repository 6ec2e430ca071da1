"""Exact arrays as JSON, and back. Reading trusts nothing: every field is checked for its type, length and range."""

import base64
import binascii
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from decmin.certify.envelope import require
from decmin.core.exact import Array, Bounds, Number, Scaled, compact, constant, exact_array, magnitude, ratio, repeated
from decmin.errors import CertificateError, InputError
from decmin.model.network import Box

_LONGEST_LIST = 2000
_FREE_BYTES, _GROWTH = 2**28, 256
_WIDTHS = (1, 2, 4, 8)
_WHOLE = r"-?(?:0x[0-9a-f]+|[0-9]{1,4000})"
_NUMBER = re.compile(rf"({_WHOLE})(?:/({_WHOLE}))?")


def number_to_json(value: Number) -> int | str:
    """Numbers that a double would round are strings. Very long ones are hexadecimal, which is fast to convert."""
    if value.denominator == 1 and abs(value.numerator) < 2**53:
        return int(value)
    parts = [value.numerator] if value.denominator == 1 else [value.numerator, value.denominator]
    return "/".join(hex(part) if part.bit_length() > 10_000 else str(part) for part in parts)


def number_from_json(cell: Any) -> Number:
    """Raises `ValueError` unless this is a number as `number_to_json` writes them."""
    if type(cell) is int:
        return cell
    if isinstance(cell, str) and (found := _NUMBER.fullmatch(cell)):
        top, bottom = (int(part, 16 if "x" in part else 10) for part in found.groups("1"))
        if bottom > 0:
            return ratio(top, bottom)
    raise ValueError("a cell is no exact number")


def whole_from_json(cell: Any) -> int:
    if not isinstance(value := number_from_json(cell), int):
        raise ValueError("a number is not whole")
    return value


def read_subset(cells: Sequence[Any], count: int) -> frozenset[int]:
    """A set of places among `count` elements."""
    require(all(type(cell) is int and 0 <= cell < count for cell in cells), "a set names an unknown element")
    return frozenset(cells)


def all_whole(values: Array) -> bool:
    return values.dtype != object or all(value.denominator == 1 for value in values.tolist())


def to_json(value: Any) -> Any:
    """A problem's or a proof's field."""
    if type(value) is int:
        return number_to_json(value)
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


class _Budget:
    """One long number may enter the arithmetic of every row. So its length, times theirs, must fit the document's."""

    def __init__(self) -> None:
        self.entries = self.spelled = self.longest = 0
        self.unread: dict[str, set[Any]] = {}  # for the path of each object, the keys that nobody has asked for

    def charge(self, values: Array) -> None:
        self.entries += len(values)
        if values.dtype == object and len(values):
            lengths = [(one.numerator.bit_length() + one.denominator.bit_length()) // 8 for one in values.tolist()]
            self.spelled, self.longest = self.spelled + sum(lengths), max(self.longest, *lengths)
        if self.longest * self.entries > _FREE_BYTES + _GROWTH * (self.entries + self.spelled):
            raise InputError(f"the certificate has a number of {self.longest:,} bytes, too long for one of its size")


class Fields:
    """One JSON object of a certificate."""

    def __init__(self, data: Any, path: str, whole: bool = True, budget: _Budget | None = None) -> None:
        if not isinstance(data, Mapping):
            raise CertificateError(f"{path} is not an object")
        self._data, self._path, self.whole, self._budget = data, path, whole, budget or _Budget()
        self._unread = self._budget.unread.setdefault(path, set(data))

    def fault(self, name: str, cause: str) -> CertificateError:
        return CertificateError(f"{self._path}.{name} {cause}")

    def has(self, name: str) -> bool:
        self._unread.discard(name)
        return self._data.get(name) is not None

    def get(self, name: str, kind: Any = object) -> Any:
        if name not in self._data or not isinstance(self._data[name], kind):
            raise self.fault(name, "is missing or of the wrong type")
        self._unread.discard(name)
        return self._data[name]

    def refuse_unknown_keys(self) -> None:
        """Once all is read: raises if any object of the document has a key that was not."""
        for path, keys in self._budget.unread.items():
            if keys:
                raise CertificateError(f"{path} has the unknown key {min(map(str, keys))[:40]!r}")

    def choice(self, name: str, allowed: tuple[str, ...]) -> str:
        if (value := self.get(name, str)) not in allowed:
            raise self.fault(name, f"is not one of {', '.join(allowed)}")
        return str(value)

    def part(self, name: str) -> "Fields":
        return Fields(self.get(name), f"{self._path}.{name}", self.whole, self._budget)

    def items(self, name: str) -> tuple["Fields", list[str]]:
        """A list or an object, as fields with their names."""
        found = self.get(name, list | Mapping)
        named = {str(key): item for key, item in (found.items() if isinstance(found, Mapping) else enumerate(found))}
        return Fields(named, f"{self._path}.{name}", self.whole, self._budget), list(named)

    def parts(self, name: str, most: int) -> list["Fields"]:
        """A list of objects, of which only so many can be checked."""
        entries, places = self.items(name)
        if len(places) > most:
            raise InputError(f"the certificate has {len(places):,} {name}, but at most {most} can be checked")
        return [entries.part(place) for place in places]

    def number(self, name: str) -> Number:
        value = self._parsed(name, self.get(name))
        self._budget.charge(exact_array([value]))
        if self.whole and value.denominator != 1:
            raise self.fault(name, "is not whole")
        return value

    def numbers(self, name: str, length: int | None, *, whole: bool = False, least: int | None = None) -> Array:
        """An array of this length, or of any."""
        values = self._array(name)
        self._budget.charge(values)
        if length is not None and len(values) != length:
            raise self.fault(name, f"has {len(values)} entries, not {length}")
        if (whole or self.whole) and not all_whole(values):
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
            self._budget.entries += len(found)
            return np.fromiter(found, object, len(found))
        return self.numbers(name, None, whole=True)

    def box(self, name: str, length: int) -> Box:
        sides = []
        for side in (self.part(name).part("lower"), self.part(name).part("upper")):
            sides.append(side._bounds(length))
        if (box := Box(*sides)).is_empty().any():
            raise self.fault(name, "has a lower bound above its upper bound")
        return box

    def scaled(self, name: str, length: int, least: int | None = None) -> Scaled | None:
        if self.get(name) is None:
            return None
        part = self.part(name)
        part.whole = True
        if (denominator := part.number("denominator")) < 1:
            raise part.fault("denominator", "is not positive")
        return Scaled(part.numbers("values", length, least=least), int(denominator))

    def _bounds(self, length: int) -> Bounds:
        """Only here may one value stand for all. Whatever else a small file claims, it must spell out."""
        values, absent = (self._repeated(name) for name in ("values", "absent"))
        if absent not in (None, 0, 1):
            raise self.fault("absent", "is neither 0 nor 1")
        return Bounds(
            self.numbers("values", length) if values is None else constant(values, length),
            self.flags("absent", length) if absent is None else repeated(np.array([bool(absent)]), length),
        )

    def _repeated(self, name: str) -> Number | None:
        found = self.get(name)
        return self.part(name).number("repeat") if isinstance(found, Mapping) and "repeat" in found else None

    def _parsed(self, name: str, cell: Any) -> Number:
        try:
            return number_from_json(cell)
        except ValueError:
            raise self.fault(name, "holds something that is no exact number") from None

    def _array(self, name: str) -> Array:
        if isinstance(found := self.get(name), list):
            return exact_array(self._parsed(name, cell) for cell in found)
        part = self.part(name)
        width = part.get("bytes", int)
        try:
            if width in _WIDTHS:
                return compact(np.frombuffer(base64.b64decode(part.get("base64", str), validate=True), f"<i{width:d}"))
        except (binascii.Error, ValueError):
            pass
        raise self.fault(name, "is not a packed array")
