"""What every solver returns."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

from decmin._exact import Array, Number


class Level(NamedTuple):
    """The members whose highest `load / size`, over all fairest answers, is `value`."""

    value: Number
    members: tuple[Hashable, ...]


class Terms(NamedTuple):
    """The user's words for what carries load and for what it is made of, in the singular: reviewer and paper."""

    member: str = "element"
    unit: str = "unit"


class FrozenDict(dict[Any, Any]):
    """A dict that cannot change. Unlike a mapping proxy it pickles, and goes into JSON and frames."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("a result is immutable")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def read_only(values: Array) -> Array:
    view = values.view()
    view.flags.writeable = False
    return view


class Result(ABC):
    """A proved optimum. Results are immutable and pickle; costly members are computed on first use."""

    # Subclasses fill their fields through `vars(self).update(...)`, and define members with `cached_property`.
    _terms = Terms()

    @cached_property
    @abstractmethod
    def values(self) -> Array:
        """One read-only entry for each input row or ground element."""

    @cached_property
    @abstractmethod
    def columns(self) -> Mapping[str, Array]:
        """The answer as named columns: `table` without a Python object for each row."""

    @cached_property
    @abstractmethod
    def loads(self) -> Mapping[Hashable, Number]:
        """The load of each agent, node, fair arc or ground element."""

    @property
    @abstractmethod
    def profile(self) -> list[tuple[Number, int]]:
        """`[(value, count), ...]` of `load / size`, largest first."""

    @property
    @abstractmethod
    def levels(self) -> list[Level]:
        """The levels, top first: the canonical partition wherever there is one."""

    @property
    @abstractmethod
    def certificate(self) -> dict[str, Any]:
        """The proof of optimality as plain JSON data."""

    @abstractmethod
    def explain(self) -> str:
        """Why the top loads cannot be lower, in the user's own labels."""

    @abstractmethod
    def verify(self) -> bool:
        """Check the proof independently of the solver: return True, or raise `CertificateError`."""

    @property
    def table(self) -> list[dict[str, Any]]:
        """The answer as rows, ready for a frame or a file."""
        cells = zip(*(column.tolist() for column in self.columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in cells]

    @property
    def cost(self) -> Number | None:
        """The exact total cost, if the problem has costs."""
        return None

    @property
    def score(self) -> Number | None:
        """The exact total score, if the problem has scores."""
        return None

    @property
    def moves(self) -> Number | None:
        """The units that differ from `previous`, if there is one."""
        return None

    @property
    def amount(self) -> Number | None:
        """The places filled by a partial assignment, or the flow from the sources to the sinks."""
        return None

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a result is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a result is immutable")

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the public cached members, which are read-only views and are rebuilt on use."""
        return {name: value for name, value in vars(self).items() if name.startswith("_")}

    def __repr__(self) -> str:
        profile = self.profile
        shown = ", ".join(f"({value}, {count})" for value, count in profile[:6]) + (", ..." if profile[6:] else "")
        totals = {name: getattr(self, name) for name in ("amount", "moves", "cost", "score")}
        rest = "".join(f", {name}={value}" for name, value in totals.items() if value is not None)
        return f"<{type(self).__name__} profile=[{shown}]{rest}>"

    def _repr_html_(self) -> str:
        from decmin.report.page import fragment  # a notebook asks for it; no solver depends on the report

        return fragment(self)
