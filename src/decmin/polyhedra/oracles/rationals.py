"""Set functions whose values are Fractions.

Whole values make for short proofs, since a set that comes within less than 1 of a bound is a maximizer, and most
solvers rely on them. So a function that gives a Fraction stops the work with a `FractionError`. A question that makes
sense over the rationals catches it, and starts again with searches that close their gap altogether.
"""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from decmin.errors import InputError

_P = ParamSpec("_P")
_T = TypeVar("_T")

_RATIONAL = ContextVar("rational", default=False)


class FractionError(InputError):
    """A set function has a value that is not whole."""


def over_rationals() -> bool:
    """Whether the question that is being answered has met a Fraction."""
    return _RATIONAL.get()


def accepting_fractions(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Lets a function meet Fractions. It may then run twice, so it must not use up its arguments."""

    @wraps(function)
    def call(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
        try:
            return function(*arguments, **keywords)
        except FractionError:
            token = _RATIONAL.set(True)
        try:
            return function(*arguments, **keywords)
        finally:
            _RATIONAL.reset(token)

    return call
