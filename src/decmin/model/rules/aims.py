"""The three shapes that a user's goal can have. Each turns an answer into a key, and a smaller key is better."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from decmin.core.exact import Array, Number, add, profile, simplest, total
from decmin.model.rules.sums import Constraint, Sums

Key: TypeAlias = Any  # a number, or a profile; only keys of one aim are compared


@dataclass(frozen=True, eq=False)
class Total:
    """Make one sum least. The user sees it times `scale`, which is negative for what is to be large."""

    name: str
    sums: Sums
    scale: Number

    def key(self, variables: Array) -> Key:
        return total(self.sums.at(variables))

    def floor(self, lower: Array, upper: Array) -> Key:
        """A key that no values within these bounds can beat."""
        return total(self.sums.extremes(lower, upper)[0])

    def shown(self, key: Key) -> Any:
        """The key as the user's own figure."""
        return simplest(key * self.scale)


@dataclass(frozen=True, eq=False)
class Wish:
    """Make the total by which a constraint is missed least."""

    name: str
    constraint: Constraint
    scale: Number

    @property
    def sums(self) -> Sums:
        return self.constraint.sums

    def key(self, variables: Array) -> Key:
        return total(self.constraint.misses(variables))

    def floor(self, lower: Array, upper: Array) -> Key:
        return 0

    def shown(self, key: Key) -> Any:
        return simplest(key * self.scale)


@dataclass(frozen=True, eq=False)
class Evenness:
    """Make `(sum + offset) / size` dec-min over the rows. The user sees that times `scale`.

    To raise the lowest first, the weights, the offsets and the scale are all negated.
    """

    name: str
    sums: Sums
    offset: Array
    size: Array | None  # positive whole numbers; None if all are 1
    scale: Number

    def key(self, variables: Array) -> Key:
        return self.key_of_sums(self.sums.at(variables))

    def key_of_sums(self, values: Array) -> Key:
        return profile(add(values, self.offset), self.size)

    def floor(self, lower: Array, upper: Array) -> Key:
        return self.key_of_sums(self.sums.extremes(lower, upper)[0])

    def shown(self, key: Key) -> Any:
        return sorted(((simplest(value * self.scale), count) for value, count in key), reverse=True)


Aim: TypeAlias = Total | Wish | Evenness
