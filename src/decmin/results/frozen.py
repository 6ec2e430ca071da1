"""Members of a result that cannot be changed."""

from typing import Any, NoReturn

from decmin.core.exact import Array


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
