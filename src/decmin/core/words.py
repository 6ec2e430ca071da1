"""Small pieces of English for messages that quote the user's labels."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from decmin.core.exact import Number

_IRREGULAR = {"person": "people", "staff": "staff", "vertex": "vertices", "child": "children", "thesis": "theses"}
_SINGULAR_ENDINGS = ("ss", "us", "alias", "atlas", "canvas", "gas", "lens")  # any other word in -s is a plural already
_PLURALS_IN_US = ("cpus", "gpus", "tpus", "skus", "menus")
_LONGEST_LABEL = 60
_MOST_LISTED = 8


class Terms(NamedTuple):
    """The user's words for what carries load and for what it is made of, in the singular: reviewer and paper."""

    member: str = "element"
    unit: str = "unit"


def plural(noun: str) -> str:
    """A noun that is a plural already, such as "hours", stays as it is."""
    first_words, space, last = noun.rpartition(" ")
    if last in _IRREGULAR:
        return first_words + space + _IRREGULAR[last]
    if noun.endswith("s") and (noun.endswith(_PLURALS_IN_US) or not noun.endswith(_SINGULAR_ENDINGS)):
        return noun
    return _with_s(noun)


def _with_s(word: str) -> str:
    if word.endswith("y") and word[-2:-1] not in "aeiou":
        return word[:-1] + "ies"
    return word + ("es" if word.endswith(("ch", "sh", "s", "x", "z")) else "s")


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
    """An exact number of any length, such as "1,200" or "7/3"."""
    if not isinstance(value, int | Fraction):
        return f"{value:,}"
    if value.denominator == 1:
        return f"{Decimal(value.numerator):,}"  # Python refuses to print an int of over 4,300 digits
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"


def about(value: Number) -> str:
    """A number as a person would say it: "18", "0.25", or "18.3" for 55/3."""
    if value.denominator == 1:
        return spelled(value)
    exact = Decimal(value.numerator) / Decimal(value.denominator)
    places = 4 if (value * 10**4).denominator == 1 else max(1, 2 - exact.adjusted())
    return f"{exact:,.{places}f}".rstrip("0").rstrip(".")


def roughly(value: Number) -> str:
    """As `about`, but it admits to rounding: "0.25", or "about 18.3"."""
    return about(value) if (value * 10**4).denominator == 1 else f"about {about(value)}"


def shown(label: Hashable) -> str:
    """A label as one short line with no control characters."""
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(label))
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 3] + "..."


def listed(labels: Sequence[Hashable], most: int = _MOST_LISTED, *, whole: bool = False) -> str:
    """Such as "a, b and c", or "a, b and 12 more". Long labels are cut short, unless `whole`."""
    names = [str(label) if whole else shown(label) for label in labels[:most]]
    if len(labels) > most:
        names.append(f"{len(labels) - most:,} more")
    return " and ".join([", ".join(names[:-1]), names[-1]]) if len(names) > 1 else "".join(names)


def named(labels: Sequence[Hashable], noun: str) -> str:
    """Such as "paper 17", or "3 papers (4, 9 and 17)"."""
    return f"{noun} {listed(labels)}" if len(labels) == 1 else f"{counted(len(labels), noun)} ({listed(labels)})"


def called(labels: Sequence[Hashable], noun: str) -> str:
    """Such as "Ada and Ben". Labels that do not look like names get their noun: "papers 4 and 9"."""
    if len(labels) > _MOST_LISTED:
        return named(labels, noun)
    if all(isinstance(label, str) and label[:1].isupper() and len(label) > 1 for label in labels):
        return listed(labels)
    return f"{noun if len(labels) == 1 else plural(noun)} {listed(labels)}"


def verb(count: Number, plain: str) -> str:
    """The verb's form after a subject of this count."""
    return plain if count != 1 else {"are": "is", "have": "has", "do": "does", "go": "goes"}.get(plain, _with_s(plain))


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return capitalized(text) + "."


def either(options: Sequence[str]) -> str:
    return ", or ".join(option for option in options if option)
