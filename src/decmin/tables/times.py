"""Dates and times as people type them. Day and month are never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any, Literal, TypeAlias

import numpy as np

from decmin.core.words import shown
from decmin.tables.table import is_blank

DateOrder: TypeAlias = Literal["day first", "month first"]

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)

_ORDERS: tuple[DateOrder, ...] = ("day first", "month first")
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d.*)?|\d{8}")
_DAY, _YEAR, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<year>\d{4}|\d\d)", r"(?P<month>[a-z]{3,9})\.?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4}) ?[年년] ?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日일]",
    rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",  # nobody writes the month first with dots
    rf"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/]{_YEAR}",
    rf"{_DAY}[- /]?(?:of )?{_NAME},?[- /]?{_YEAR}",
    rf"{_NAME}[- /]?{_DAY},?[- /]{_YEAR}",
    rf"(?P<year>\d{{4}})[- /]{_NAME}[- /]{_DAY}",
)
_WEEKDAY = r"(?:(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\.?,? )?"
_SPELLINGS = [re.compile(rf"{_WEEKDAY}{spelling}(?:(?:,? | at |t)(?P<time>.+))?") for spelling in _DATES]
_CLOCK = re.compile(r"(\d\d?)(?:[:.h]?(\d\d)(?::(\d\d)(?:\.0+)?)?)? ?(am|pm|a\.m\.|p\.m\.|h|hrs)?")
_NAMED_TIMES = {"midnight": timedelta(0), "noon": timedelta(hours=12), "midday": timedelta(hours=12)}


class AmbiguousDateError(ValueError):
    """Day and month could be swapped."""


def parse_date(cell: Any, order: DateOrder | None = None) -> date | None:
    """A cell's `date`, or its `datetime` if it has a time; None if it is blank. Raises ValueError.

    `order` says how to read 01/03/2027. Get it from `date_order` of all the cells that one author wrote.
    """
    if isinstance(cell, np.datetime64):
        cell = cell.item() if cell.dtype == "datetime64[D]" else cell.astype("datetime64[us]").item()
    if is_blank(cell) or not str(cell).strip():
        return None
    if isinstance(cell, datetime):
        return datetime.combine(cell.date(), cell.timetz())  # and not a subclass of pandas
    if isinstance(cell, date):
        return cell
    readings = _readings(str(cell))
    if not readings:
        raise ValueError(f"{shown(cell)!r} is not a date; write it as 2027-03-15 or 15 Mar 2027")
    if len(found := set(readings.values())) == 1:
        return found.pop()
    if order is None:
        one, other = (f"{moment.day} {MONTHS[moment.month - 1]}" for moment in readings.values())
        raise AmbiguousDateError(
            f"{shown(cell)!r} is ambiguous: it could be {one} or {other}; write the month by its name, or the year"
            f" first, as in {readings['day first']:%Y-%m-%d}"
        )
    return readings[order]


def date_order(cells: Iterable[Any]) -> DateOrder | None:
    """The order that some of these cells show, such as 15/03/2027, if none shows the other."""
    shown_orders: set[DateOrder] = set()
    for text in {cell for cell in cells if isinstance(cell, str)}:
        if len(readings := _readings(text)) == 1:
            shown_orders.update(readings)
    return shown_orders.pop() if len(shown_orders) == 1 else None


def is_date(cell: Any) -> bool:
    """Whether a cell is a date, in one reading or another."""
    return isinstance(cell, date | np.datetime64) or (isinstance(cell, str) and bool(_readings(cell)))


def with_year(text: str, year: int) -> str:
    """Completes a date such as "15 Mar" or "15/3"."""
    return f"{text.strip()}{'/' if '/' in text else ' '}{year}"


def in_years(text: str, years: Iterable[int]) -> list[date]:
    """What a date without a year, such as "15 Mar" or "15.3.", is in each of these. Raises AmbiguousDateError."""
    completed = [with_year(text, year) for year in years]
    return [day for spelled in completed if is_date(spelled) and (day := parse_date(spelled))]


def day_of(moment: date) -> date:
    """The date without any time."""
    return moment.date() if isinstance(moment, datetime) else moment


def parse_time(cell: Any) -> timedelta | None:
    """The time after midnight that a cell says: 07:00, 7am, 7.30, 0700, 700 or 7. None if blank. Raises ValueError."""
    if isinstance(cell, np.timedelta64):
        cell = cell.astype("timedelta64[us]").item()
    if is_blank(cell) or not str(cell).strip():
        return None
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= timedelta(1):
        return cell
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else " ".join(str(cell).lower().split())
    if (found := _time_of(text)) is None:
        raise ValueError(f"{shown(cell)!r} is not a time of day; write it as 07:00, 7am or 0700")
    return found


def weekday_number(word: str) -> int | None:
    """0 for Monday, Mon or Mondays; None for a word that is no weekday."""
    return _place_of(word.removesuffix("s") if word.lower().endswith(("days", "weds")) else word, WEEKDAYS)


def month_number(word: str) -> int | None:
    """1 for January or Jan; None for a word that is no month."""
    place = _place_of(word, MONTHS)
    return None if place is None else place + 1


def spelled_date(day: date) -> str:
    """Such as "Mon 15 Mar", whatever the locale."""
    return f"{WEEKDAYS[day.weekday()][:3]} {day.day} {MONTHS[day.month - 1][:3]}"


def _place_of(word: str, names: tuple[str, ...]) -> int | None:
    start = word.strip().rstrip(".").lower()
    return next((place for place, name in enumerate(names) if len(start) > 2 and name.lower().startswith(start)), None)


def _time_of(text: str) -> timedelta | None:
    if text in _NAMED_TIMES:
        return _NAMED_TIMES[text]
    if not (found := _CLOCK.fullmatch(text)):
        return None
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    if text.isdigit() and len(text) == 2 and hour > 24:  # 0030, once a spreadsheet has made a number of it
        hour, minute = 0, hour
    if (half := (found[4] or "h")[0]) != "h":
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if half == "p" else 0)
    after_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    return after_midnight if minute < 60 and second < 60 and after_midnight <= timedelta(1) else None


def _readings(text: str) -> dict[DateOrder, date]:
    """What the text says in each order in which it is a date."""
    text = " ".join(text.split())
    if len(text) > 60:
        return {}
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            return dict.fromkeys(_ORDERS, moment if len(text) > 10 else moment.date())
    for spelling in _SPELLINGS:
        if found := spelling.fullmatch(text.lower()):
            readings = {order: _reading(found.groupdict(), order) for order in _ORDERS}
            return {order: reading for order, reading in readings.items() if reading is not None}
    return {}


def _reading(parts: dict[str, str], order: DateOrder) -> date | None:
    if "one" not in parts:
        day, month = parts["day"], parts["month"]
    elif order == "day first":
        day, month = parts["one"], parts["other"]
    else:
        day, month = parts["other"], parts["one"]
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    try:
        found = date(year, int(month) if month.isdigit() else month_number(month) or 0, int(day))
        if parts["weekday"] and weekday_number(parts["weekday"]) != found.weekday():
            return None
        if not parts["time"]:
            return found
        after_midnight = _time_of(parts["time"])
        return None if after_midnight is None else datetime.combine(found, time()) + after_midnight
    except (ValueError, OverflowError):
        return None
