"""XML that may come from anyone."""

from collections.abc import Callable
from xml.parsers import expat


def parse_xml(data: bytes, start: Callable[[str, dict[str, str], int], None], encoding: str | None = None) -> None:
    """Call `start(tag, attributes, line)` on each element. Entities are refused, since they can expand without end."""

    def refuse(*_: object) -> None:
        raise ValueError("it declares an XML entity")

    parser = expat.ParserCreate(encoding)
    parser.StartElementHandler = lambda tag, given: start(tag.rpartition(":")[2], given, parser.CurrentLineNumber)
    parser.EntityDeclHandler = refuse
    parser.Parse(data, True)
