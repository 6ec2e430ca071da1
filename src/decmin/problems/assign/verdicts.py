"""How each goal came out, in plain words."""

from fractions import Fraction

from decmin.core.exact import Number
from decmin.core.words import about, counted, plural, sentence
from decmin.results.goals import GoalOutcome, Profile

_TOTALS = {  # what each is when it is proved, and the opening where it is not
    "cost": ("the cost is as low as possible", "the cost is"),
    "score": ("the score is as high as possible", "the score is"),
    "moves": ("the changes are as few as possible", "the number of changes is"),
    "amount": ("as many places as possible are filled", "the number of places filled is"),
}


def verdict(goal: GoalOutcome, member: str) -> str:
    """Such as "Nights run from 4 to 6; the best conceivable is 5 each." `member` is what a profile counts."""
    value, bound = goal.value, goal.bound
    if isinstance(value, list) and isinstance(bound, list):
        return _of_profile(goal.name, value, None if goal.proof else bound, member)
    assert not isinstance(value, list) and not isinstance(bound, list)
    if goal.name in _TOTALS:
        proved, opening = _TOTALS[goal.name]
        if goal.proof:
            return sentence(f"{proved}: {about(value)}")
        return sentence(f"{opening} {about(value)}; the best conceivable is {about(bound)}")
    if not value:
        return f'The wish "{goal.name}" is met.'
    best = "as little as possible" if goal.proof else f"the best conceivable is {about(bound)}"
    return f'The wish "{goal.name}" is missed by {about(value)}{"," if goal.proof else ";"} {best}.'


def brief(name: str, value: Profile | Number) -> str:
    """Such as "hours 140 to 148", for a line of progress."""
    if isinstance(value, int | Fraction):
        return f"{name if name in _TOTALS else 'missed'} {about(value)}"
    return f"{name} {_span(value).removeprefix('from ')}" if value else ""


def _of_profile(name: str, value: Profile, bound: Profile | None, member: str) -> str:
    subject = _subject(name)
    if not value:
        return ""
    if bound is None:
        return sentence(f"{subject} are as even as possible: {_span(value)}")
    reached = f"{'run' if len(value) > 1 else 'are'} {_span(value)}"
    if _span(value) != _span(bound):
        return sentence(f"{subject} {reached}; the best conceivable is {_span(bound).removeprefix('from ')}")
    level, count = next(ours for ours, theirs in zip(value, bound, strict=False) if ours != theirs)
    best = dict(bound).get(level, 0)
    return sentence(
        f"{subject} {reached}, with {counted(count, member)} at {about(level)}; the best conceivable is {best}"
    )


def _subject(name: str) -> str:
    summed, per, keys = name.partition(" per ")
    return plural(summed.lower() if summed.istitle() else summed) + per + keys


def _span(profile: Profile) -> str:
    if len(profile) == 1:
        return f"{about(profile[0][0])} each"
    return f"from {about(profile[-1][0])} to {about(profile[0][0])}"
