"""What a result says about each of its goals."""

from typing import Literal, NamedTuple, TypeAlias

from decmin.core.exact import Number

Profile: TypeAlias = list[tuple[Number, int]]
"""`[(value, count), ...]`, largest value first."""

ProofKind: TypeAlias = Literal["certificate", "search"]


class GoalOutcome(NamedTuple):
    """One entry of a result's `goals`.

    Attributes
    ----------
    name : str
        The goal, or the sentence of a wish.
    value : list of (value, count), or number
        What was reached: a profile, largest first, or a total.
    bound : list of (value, count), or number
        What no answer can beat that is at least as good on the earlier goals.
    proof : {"certificate", "search", None}
        How `value` is known to be the best: the checker confirms it, an exhaustive search says so, or it is not known.

    Examples
    --------
    >>> import decmin
    >>> decmin.assign([("mon", "ann"), ("mon", "bob")]).goals
    [GoalOutcome(name='load', value=[(1, 1), (0, 1)], bound=[(1, 1), (0, 1)], proof='certificate')]
    """

    name: str
    value: Profile | Number
    bound: Profile | Number
    proof: ProofKind | None


def certified(name: str, value: Profile | Number) -> GoalOutcome:
    """A goal whose value the certificate proves to be the best."""
    return GoalOutcome(name, value, value, "certificate")
