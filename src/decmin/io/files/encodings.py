"""Which encoding a file's bytes are in."""

import codecs
import re
import unicodedata
from collections.abc import Callable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ALPHABETS = [f"cp{page}" for page in range(1250, 1258)]
_ALPHABETIC_WORD = re.compile(rb"[\xa8\xc0-\xdf]?[\xb8\xe0-\xff]*")  # in lower case or with one capital
_ENOUGH_CHARACTERS = 3  # to tell Korean from Chinese, which share their bytes
_LEAST_COMMON_SHARE = 0.7
_RARE_LETTERS = re.compile(
    "[\u1101\u1104\u1108\u110a\u110d\u1164\u116b\u1170\u11a9\u11aa\u11ac-\u11ae\u11b0-\u11b6\u11b9\u11bb\u11bd-\u11c2]"
)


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
    """The likeliest code page of text that is not UTF-8. Several if it is too short to tell; none if it is damaged."""
    if b"\0" in data or _is_mostly_utf8(data):
        return []
    sample = b"\n".join([line for line in data[: 2**22].split(b"\n") if not line.isascii()][:1000])
    words = re.findall(rb"[\x80-\xff]+", sample)
    alphabetic = all(map(_ALPHABETIC_WORD.fullmatch, words))
    if not alphabetic and (pages := _east_asian_pages(data, sample)):
        return pages
    guesses = ["cp1252", "cp1250"]  # accents that stand among plain letters suggest the West
    if any(len(word) > 2 for word in words):
        from charset_normalizer import from_bytes

        pages = _ALPHABETS if alphabetic else [*_ALPHABETS, "gb18030", "cp932", "cp950"]
        guesses = [match.encoding for match in from_bytes(sample, cp_isolation=pages)] + guesses
    return next(([guess] for guess in guesses if _decodes(data, guess)), [])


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


def _in_rows(encoding: str, *rows: range) -> Callable[[str], bool]:
    """Each national standard keeps its punctuation and its everyday characters in a few rows, by their first byte."""

    def is_common(character: str) -> bool:
        code = character.encode(encoding, "ignore")
        return len(code) == 2 and any(code[0] in row for row in rows)

    return is_common


_is_korean = _in_rows("euc_kr", range(0xA1, 0xA2), range(0xB0, 0xC9))


def _is_common_in_korean(character: str) -> bool:
    """Chinese bytes give syllables too, but of evenly mixed letters."""
    return _is_korean(character) and not _RARE_LETTERS.search(unicodedata.normalize("NFD", character))


def _is_long_korean(text: str) -> bool:
    """Only six in ten Chinese characters have the bytes of a syllable."""
    wide = {character for character in text if not character.isascii()}
    return len(wide) >= 20 and sum(map(_is_korean, wide)) >= 0.95 * len(wide)


_IS_COMMON = {  # of two that fit equally, the earlier is the likelier, since it has fewer common characters
    "cp949": _is_common_in_korean,
    "gb18030": _in_rows("gb2312", range(0xA1, 0xA4), range(0xB0, 0xD8)),
    "euc_jp": _in_rows("euc_jp", range(0xA1, 0xA6), range(0xB0, 0xD0)),
    "cp932": _in_rows("shift_jis", range(0x81, 0x84), range(0x88, 0x99)),
    "cp950": _in_rows("big5", range(0xA1, 0xC7)),
}


def _east_asian_pages(data: bytes, sample: bytes) -> list[str]:
    """The pages in which the text is made of everyday characters. Statistics of whole languages need longer texts."""
    shares, sizes = {}, {}
    for page, is_common in _IS_COMMON.items():
        if _decodes(data, page):
            text = sample.decode(page, "ignore")
            wide = [character for character in text if not character.isascii()]
            accents = len(re.findall(r"[a-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]", text))
            shares[page] = (sum(map(is_common, wide)) - accents) / max(len(wide), 1)
            sizes[page] = len(set(wide))
    if "cp949" in shares and (shares["cp949"] >= 0.9 or _is_long_korean(sample.decode("cp949", "ignore"))):
        shares["cp949"] = 1  # real Korean has a few rare letters, and would otherwise lose to Chinese
    best = max(shares.values(), default=0)
    pages = [page for page, share in shares.items() if share == best >= _LEAST_COMMON_SHARE]
    return pages if pages and sizes[pages[0]] < _ENOUGH_CHARACTERS else pages[:1]
