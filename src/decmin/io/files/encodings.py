"""Which encoding a file's bytes are in."""

import codecs
import math
import re
import string
from itertools import islice

from decmin.io.files import scripts

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PAGES: dict[str, tuple[scripts.Script, float]] = {  # each with the bits by which it is less likely than the first
    "cp1252": (scripts.WESTERN, 0),
    "cp1250": (scripts.CENTRAL, 5),
    "cp1254": (scripts.TURKISH, 5),
    "cp1257": (scripts.BALTIC, 7),
    "mac_roman": (scripts.WESTERN, 9),
    "cp850": (scripts.WESTERN, 9),
    "cp1251": (scripts.CYRILLIC, 3),
    "cp1253": (scripts.GREEK, 5),
    "cp1255": (scripts.HEBREW, 5),
    "cp1256": (scripts.ARABIC, 5),
    "cp874": (scripts.THAI, 5),
    "gb18030": (scripts.SIMPLIFIED, 3),
    "cp950": (scripts.TRADITIONAL, 3),
    "cp932": (scripts.JAPANESE, 3),
    "euc_jp": (scripts.JAPANESE, 5),
    "cp949": (scripts.KOREAN, 3),
}
_DOUBT = 5  # bits; a reading that comes closer than this to the best could be the right one
_WORD = re.compile(rb"[\x80-\xff][0-9@-\xff]{0,200}")  # from its first byte beyond ASCII; these may be second bytes
_LETTERS = string.ascii_letters.encode()
_MOST_WORDS, _MOST_DISTINCT_WORDS = 100_000, 300


def marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def declared_encoding(data: bytes) -> str | None:
    found = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", data[:200])
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None


def guess_code_pages(data: bytes) -> list[str]:
    """The likeliest code page of text that is not UTF-8. Several if it cannot be told; none if the text is damaged."""
    if b"\0" in data or _is_mostly_utf8(data):
        return []
    sample = _sample_words(data)
    readings = []
    for page, (script, rarity) in _PAGES.items():
        words = [word.decode(page, "replace") for word in sample]
        readings.append((rarity + sum(map(script.bits, words)), page, tuple(words)))
    pages: dict[tuple[str, ...], str] = {}  # those that read the words alike count once
    limit = math.inf
    for bits, page, text in sorted(readings):
        if bits < limit and text not in pages and _decodes(data, page):
            pages[text] = page
            limit = min(limit, bits + _DOUBT)
    return list(pages.values())


def _sample_words(data: bytes) -> list[bytes]:
    """The first words that are not ASCII. One that comes again says nothing new."""
    words: dict[bytes, None] = {}
    for found in islice(_WORD.finditer(data), _MOST_WORDS):
        before = data[max(found.start() - 20, 0) : found.start()]
        words[before[len(before.rstrip(_LETTERS)) :] + found[0]] = None
        if len(words) == _MOST_DISTINCT_WORDS:
            break
    return list(words)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether the few bytes that fail are damage, rather than a sign of another encoding."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad
