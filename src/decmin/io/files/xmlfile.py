"""XML that may come from anyone."""

from collections.abc import Callable
from xml.parsers import expat

from decmin.errors import InputError
from decmin.io.files.source import Source


def parse_xml(data: bytes, start: Callable[[str, dict[str, str], int], None], encoding: str | None = None) -> None:
    """Call `start(tag, attributes, line)` on each element. Entities are refused, since they can expand without end."""

    def refuse(*_: object) -> None:
        raise ValueError("it declares an XML entity")

    parser = expat.ParserCreate(encoding)
    parser.StartElementHandler = lambda tag, given: start(tag.rpartition(":")[2], given, parser.CurrentLineNumber)
    parser.EntityDeclHandler = refuse
    parser.Parse(data, True)


def read_xml(source: Source, start: Callable[[str, dict[str, str], int], None]) -> None:
    """`parse_xml` on a user's file, with errors that name it."""
    text = source.text
    indent = len(text) - len(text.lstrip())  # the declaration must come first; moving it keeps the line numbers
    if indent:
        declaration, end, rest = text[indent:].partition(b">")
        text = declaration + end + text[:indent] + rest
    try:
        parse_xml(text, start, "utf-8")
    except expat.ExpatError as error:
        raise source.error(f"the XML is cut off or malformed: {expat.ErrorString(error.code)}", error.lineno) from None
    except InputError:
        raise
    except ValueError as error:
        raise source.error(str(error)) from None
