"""Small pieces of English for messages that quote the user's labels."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from decmin.core.exact import Number

_IRREGULAR = {"person": "people", "staff": "staff", "vertex": "vertices"}
_LONGEST_LABEL = 60


class Terms(NamedTuple):
    """The user's words for what carries load and for what it is made of, in the singular: reviewer and paper."""

    member: str = "element"
    unit: str = "unit"


def plural(noun: str) -> str:
    if noun in _IRREGULAR or noun.endswith("s"):
        return _IRREGULAR.get(noun, noun)
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return noun[:-1] + "ies"
    return noun + ("es" if noun.endswith(("ch", "sh", "x")) else "s")


def singulars(word: str) -> list[str]:
    """The word as it is, and then what it could be the plural of, the likeliest last."""
    lower = word.lower()
    guesses = [one for one, many in _IRREGULAR.items() if many == lower]
    if lower.endswith("s") and not lower.endswith("ss") and len(word) > 2:
        guesses.append(word[:-1])
    if lower.endswith(("ches", "shes", "xes", "sses")):
        guesses.append(word[:-2])
    if lower.endswith("ies"):
        guesses.append(word[:-3] + "y")
    return [word, *guesses]


def counted(count: Number, noun: str) -> str:
    """Such as "1 paper" or "1,200 papers"."""
    return f"{spelled(count)} {noun if count == 1 else plural(noun)}"


def spelled(value: Number) -> str:
    return str(value) if isinstance(value, Fraction) else f"{value:,}"


def about(value: Number) -> str:
    """A number as a person would say it: "18", "0.25", or "18.3" for 55/3."""
    if value.denominator == 1:
        return f"{int(value):,}"
    exact = Decimal(value.numerator) / Decimal(value.denominator)
    places = 4 if (value * 10**4).denominator == 1 else max(1, 2 - exact.adjusted())
    return f"{exact:,.{places}f}".rstrip("0").rstrip(".")


def shown(label: Hashable) -> str:
    """A label as one short line with no control characters."""
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def listed(labels: Sequence[Hashable], most: int = 8, *, whole: bool = False) -> str:
    """Such as "a, b and c", or "a, b and 12 more". Long labels are cut short, unless `whole`."""
    names = [str(label) if whole else shown(label) for label in labels[:most]]
    if len(labels) > most:
        names.append(f"{len(labels) - most:,} more")
    return " and ".join([", ".join(names[:-1]), names[-1]]) if len(names) > 1 else "".join(names)


def named(labels: Sequence[Hashable], noun: str) -> str:
    """Such as "paper 17", or "3 papers (4, 9 and 17)"."""
    return f"{noun} {listed(labels)}" if len(labels) == 1 else f"{counted(len(labels), noun)} ({listed(labels)})"


def verb(count: Number, plain: str) -> str:
    """The verb's form after a subject of this count."""
    return plain if count != 1 else {"are": "is", "have": "has"}.get(plain, plain + "s")


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + "."


def either(options: Sequence[str]) -> str:
    return ", or ".join(option for option in options if option)
