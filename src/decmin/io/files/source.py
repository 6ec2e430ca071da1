"""The one place where a path or a stream becomes bytes, and those become UTF-8 text with plain line ends."""

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, takewhile
from typing import IO, Any, TypeAlias

from decmin.core.words import shown
from decmin.errors import InputError
from decmin.io.files import encodings, limits
from decmin.tables.notes import warn

File: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK = 2**22
_CONTEXT = 30  # characters that are quoted before the first doubtful one
_FOREIGN = {
    b"%PDF": "a PDF; give the table as CSV or .xlsx",
    b"BZh91AY": "packed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "packed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or use gzip",
}


class Source:
    """A file's contents, unpacked. `suffix` is its lower-case extension, without the dot or a final `.gz`."""

    def __init__(self, file: File, encoding: str | None = None) -> None:
        if isinstance(file, str | os.PathLike):
            path = os.fspath(file)
            self.name = "standard input" if path == "-" else path
        elif hasattr(file, "read"):
            self.name = str(getattr(file, "name", "stream"))
        else:
            raise InputError(f"a reader takes a path or an open file, not {type(file).__name__}")
        self.suffix = os.path.splitext(self.name.lower().removesuffix(".gz"))[1][1:]
        self.encoding = encoding
        self.raw = self._unpacked(self._read(file))

    def error(self, cause: str, line: int | None = None, column: str | None = None) -> InputError:
        return InputError(cause, file=self.name, row=None if line is None else int(line), column=column)

    def note(self, message: str) -> None:
        warn(f"{self.name}: {message}")

    @cached_property
    def text(self) -> bytes:
        """The contents in UTF-8, with every line end as a line feed."""
        for start, what in _FOREIGN.items():
            if self.raw.startswith(start):
                raise self.error(f"this is {what}")
        text = self._transcoded().removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
        if b"\r" in text:
            text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if (place := text.find(b"\0")) >= 0:
            raise self.error("there is a zero byte, so the file is damaged or is not text", line_at(text, place))
        if not text or text.isspace():
            raise self.error("the file is empty")
        return text

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line's number and text, without the spaces around it."""
        return enumerate((line.decode().strip() for line in io.BytesIO(self.text)), 1)

    def whole(self, word: str, what: str, line: int) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", word):
            raise self.error(f"{what} should be a whole number of at most 18 digits, not {shown(word)!r}", line)
        return int(word)

    def claimed(self, word: str, what: str, line: int) -> int:
        """A header's count of things that take memory even if the file never names them."""
        count, most = self.whole(word, f"the number of {what}", line), limits.UNLISTED + len(self.raw)
        if count > most:
            raise self.error(f"it claims {count:,} {what}; the limit for a file of this size is {most:,}", line)
        return count

    def check_count(self, found: int, promised: int, what: str, line: int) -> None:
        """Hold a file to the count in its header."""
        if found != promised:
            cause = "the file is cut off, or" if found < promised else "so"
            raise self.error(f"it promises {promised:,} {what}, but {found:,} follow; {cause} this line is wrong", line)

    def check_implied(self, pairs: int, line: int | None = None) -> None:
        """Refuse a file whose few rows stand for too many pairs."""
        if pairs > limits.IMPLIED_ROWS:
            raise self.error(f"it stands for more than {limits.IMPLIED_ROWS:,} pairs, which is the limit", line)

    def check_ending(self) -> None:
        """Counts cannot show that the very last line has lost digits or words."""
        if not self.text.rstrip(b" \t").endswith(b"\n"):
            self.note("the last line has no line break; check that the file is not cut off")

    def _read(self, file: File) -> bytes:
        try:
            if not isinstance(file, str | os.PathLike):
                return self._drained(file)
            if os.fspath(file) == "-":
                return self._drained(getattr(sys.stdin, "buffer", sys.stdin) or io.BytesIO())
            with open(file, "rb") as stream:
                status = os.fstat(stream.fileno())
                self._check_size(status.st_size)
                return stream.read() if stat.S_ISREG(status.st_mode) else self._drained(stream)
        except InputError:
            raise
        except (OSError, ValueError, EOFError) as error:
            raise self.error(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None

    def _drained(self, stream: IO[Any]) -> bytes:
        buffer = io.BytesIO()
        while chunk := stream.read(_CHUNK):
            if isinstance(chunk, str):
                chunk = chunk.encode()
            buffer.write(chunk)
            self._check_size(buffer.tell())
        return buffer.getvalue()

    def _check_size(self, size: int) -> None:
        if size > limits.BYTES:
            raise self.error(f"it is larger than the limit of {limits.BYTES >> 30} GiB")

    def _unpacked(self, data: bytes) -> bytes:
        if not data.startswith(b"\x1f\x8b"):
            return data
        import gzip
        import zlib

        packed, buffer = io.BytesIO(data), io.BytesIO()
        try:
            with gzip.GzipFile(fileobj=packed) as stream:
                while chunk := stream.read(_CHUNK):
                    buffer.write(chunk)
                    if limits.expands_too_far(buffer.tell(), packed.tell()):
                        raise self.error(f"{limits.TOO_PACKED}; unpack it first")
        except (EOFError, OSError, zlib.error) as error:
            raise self.error(f"the gzip data is cut off or damaged ({error})") from None
        return buffer.getvalue()

    def _transcoded(self) -> bytes:
        """A byte-order mark decides; then valid UTF-8; then what the user or the file names; then a guess."""
        data = self.raw
        encoding = encodings.marked_encoding(data)
        if encoding is None:
            try:
                if not data.isascii():
                    data.decode()
                return data
            except UnicodeDecodeError as error:
                encoding = self.encoding or encodings.declared_encoding(data) or self._guess(line_at(data, error.start))
        try:
            return data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            cause = f"this is not valid {encoding} text; the file is cut off, damaged, or needs another --encoding"
            raise self.error(cause, line_at(data, error.start)) from None
        except (LookupError, ValueError):
            raise self.error(f"{shown(encoding)!r} is not a text encoding that fits this file") from None

    def _guess(self, line: int) -> str:
        if not (guesses := encodings.guess_code_pages(self.raw)):
            return "UTF-8"
        line, readings = _telling_line(self.raw, guesses, line)
        quotes = [f"as {guess}, line {line} says {text!r}" for guess, text in zip(guesses, readings, strict=True)]
        if len(guesses) > 1:
            raise self.error(
                f"it is not UTF-8, and its code page cannot be told: read {'; '.join(quotes)}."
                f" Give the right one, as in --encoding {guesses[0]}"
            )
        self.note(f"it is not UTF-8; read {quotes[0]}. If that is wrong, give --encoding")
        return guesses[0]


def _telling_line(data: bytes, pages: list[str], first: int) -> tuple[int, list[str]]:
    """The line from `first` on in which the code pages differ most, and each one's reading of that part of it."""
    best = first, [""] * len(pages)
    for number, line in enumerate(islice(io.BytesIO(data), first - 1, None), first):
        if line.isascii():
            continue
        readings = [line.decode(page, "replace").strip() for page in pages]
        if not any(best[1]) or len(set(readings)) > len(set(best[1])):
            best = number, readings
        if len(set(readings)) == len(pages):
            break
    number, readings = best
    compared = readings if len(pages) > 1 else [readings[0], readings[0].encode("ascii", "replace").decode()]
    alike = sum(1 for _ in takewhile(lambda letters: len(set(letters)) == 1, zip(*compared, strict=False)))
    start = max(alike - _CONTEXT, 0)
    return number, [("..." if start else "") + shown(reading[start:]) for reading in readings]


def line_at(text: bytes, place: int) -> int:
    return text.count(b"\n", 0, place) + 1
