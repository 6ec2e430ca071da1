# ruff: noqa: RUF001
"""How surprising a word is in each writing system, in bits: roughly the negative logarithm of its probability.

Text that is decoded with the wrong code page has rare letters in odd places, so it costs more than the right reading.
Files here hold mostly names, on which statistics of running text do badly.
"""

import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

_PLAIN = 4  # an ASCII character; a page of two-byte characters may swallow one
_ODD = 9  # for each thing that a writer would hardly do
_JUNK = 24  # a control character, or a letter of another script
_JOINERS, _OPENERS, _CLOSERS = "\xa0’´–—", "‘‚“„«¿¡°µ", "”“»…€°²®™"  # what may touch a letter, and on which side
_WIDE_PUNCTUATION = "\u3000、。，．・：；？！（）「」【】《》“”‘’—…～〜－／℃㎡№"


class Script(Protocol):
    def bits(self, word: str) -> float: ...


def _symbol_bits(word: str, place: int) -> float:
    """Of a character that is no letter. Only a few of them touch letters."""
    symbol = word[place]
    if unicodedata.category(symbol)[0] in "CM":
        return _JUNK
    if symbol in _JOINERS:
        return 5
    before, after = word[place - 1 : place], word[place + 1 : place + 2]
    bits = 5 if symbol in _OPENERS + _CLOSERS + "£§•·" else 8
    touches_letter = (before.isalpha() and symbol not in _CLOSERS) or (after.isalpha() and symbol not in _OPENERS)
    follows_symbol = not before.isascii() and not before.isalpha()
    return bits + _ODD if touches_letter or follows_symbol else bits


def _case_bits(word: str) -> float:
    """A word is in one case, or has a capital first."""
    bits = 0
    for first, second in pairwise(word):
        if first.islower() and second.isupper() and first != "ß" and not (first + second).isascii():
            bits += _ODD
    for first, second, third in zip(word, word[1:], word[2:], strict=False):
        if first.isupper() and second.isupper() and third.islower() and third != "ß" and not second.isascii():
            bits += _ODD
    return bits


def _lowered(word: str) -> str:
    """It keeps its length, which `lower` does not for the Turkish dotted capital."""
    return word.replace("İ", "ı").lower()


@dataclass(frozen=True)
class Latin:
    """Accents among plain letters. `usual` matches an accented letter where one of the page's languages has it."""

    usual: str

    def bits(self, word: str) -> float:
        usual = {found.start() for found in re.finditer(self.usual, _lowered(word))}
        bits = _case_bits(word)
        if word[:1].islower() and not word[:1].isascii():
            bits += 2
        for place, character in enumerate(word):
            if character.isascii():
                bits += _PLAIN
            elif not character.isalpha() or character == "µ":
                bits += _symbol_bits(word, place)
            else:
                bits += 5 if place in usual else 11
        return bits + _ODD * len(re.findall(r"(?=[À-ž]{3})|\b[À-ž]{2}\b|\b[^\W\x00-\x7fàèéåøµªº]\b", word))


@dataclass(frozen=True)
class Alphabet:
    """Letters of its own, from the most frequent to the least. `odd` matches what its spelling does not allow."""

    frequent: str
    ordinary: str
    rare: str
    odd: str

    def bits(self, word: str) -> float:
        lowered = _lowered(word)
        bits = _case_bits(word) + _ODD * len(re.findall(self.odd, lowered))
        for place, character in enumerate(lowered):
            if character.isascii():
                bits += _PLAIN
            elif character in self.frequent:
                bits += 3.7
            elif character in self.ordinary:
                bits += 5.5
            elif character in self.rare:
                bits += 8
            else:
                bits += _JUNK if character.isalpha() else _symbol_bits(word, place)
        if word.islower() or word.isupper():
            bits += 2
        return bits + _ODD * len(re.findall(r"(?<=[a-z])[^\W\x00-\x7f]|[^\W\x00-\x7f](?=[a-z])", lowered))


@dataclass(frozen=True)
class Characters:
    """Thousands of characters. The national `standard` keeps the everyday ones in the `rows` of their first byte."""

    frequent: str  # in names, and in words for days and shifts
    standard: str
    rows: range
    everyday_bits: float

    def bits(self, word: str) -> float:
        mixed = len(re.findall(r"(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])|(?<=[A-Z])[^\x00-\x7f](?=[A-Z])", word))
        return sum(map(self._character_bits, word)) + _ODD * mixed

    def _character_bits(self, character: str) -> float:
        if character.isascii():
            return _PLAIN
        if character in self.frequent or character in _WIDE_PUNCTUATION:
            return 7.5
        code = character.encode(self.standard, "ignore")
        if len(code) == 2 and code[0] in self.rows:
            return self.everyday_bits
        if unicodedata.normalize("NFKC", character).isascii():  # a full-width letter or digit
            return 10
        if "ｦ" <= character <= "ﾟ":  # a half-width kana, which is one byte
            return 9
        return 17 if len(code) == 2 else _JUNK


_VOWEL = "[aeiouyáéíóúýäöü]"
_CONSONANT = "[b-df-hj-np-tv-xz]"

WESTERN = Latin(
    rf"[áéíóúäöüßô]|à\b|(?<={_VOWEL})[ëï]|ë(?=[lnr])|[ìòù]\b|ç(?=[aouãõ])|ñ(?={_VOWEL})|ã(?=[eo])|(?<=[hmv])ã|õ(?=e)"
    rf"|(?<![aeo])è(?={_CONSONANT}+es?\b|s?\b|[dlnrtv])|â(?=[mnt])|ê(?=[mnst]|\b)|(?<=[ao])[îû]|\bî(?=l)|œ(?=[ilu])"
    rf"|(?<!{_VOWEL})[åæø](?!{_VOWEL})|[æø](?=y)|\bø|(?<![a-z]{{2}})[ªº]"
    r"|ð(?=u?r\b|[bjmn])|(?<=[áíóúæ])ð|(?<=ei)ð|\bþ(?=[oóúrj]|ur)|ý(?=r)"  # Icelandic
)
CENTRAL = Latin(
    rf"[áéíóúýäöüôšžłśźżąş]|\Bţ|\bţ(?=[aiu])|[ćčřňľďť](?={_VOWEL}|[ěů])|(?<={_VOWEL})[ćčřňľďť]|(?<![áíóú])đ(?=[aeiou])|ń(?!{_VOWEL})"
    rf"|(?<=[bdmnptv])ě|(?<!{_VOWEL})[ůőűă](?![aeou])|ę(?=[bcdgkpstz]|\b)|â(?=[nr])|\bî"
)
TURKISH = Latin(rf"[çöüş]|(?<=[aeıioöuü])ğ|ı(?!{_VOWEL})")
BALTIC = Latin(rf"[äöüšž]|õ\B|[čģķļņ](?=[aeiuāēīūė])|ņ(?=š)|[āēīū](?![aeou])|(?<!{_VOWEL})ė(?![aeiou])|[ąęįų]\b")

CYRILLIC = Alphabet(
    "аеиноврлстк",
    "мдпуяйгбчьзі",
    "ыхжшюцщэфъёїєґўјљњћђџ",
    r"\b[ьыъ]|[аеиоуыэюяьъй][ьыъ]|[бвгджзклмнпрстфхцчшщ]й|[бвгджзклмнпрстфхцчшщ]{4}|[аеиоуыэ]{3}"
    r"|\b[бвгджзклмнпрстфхцчшщ]{3}\b",
)
GREEK = Alphabet(
    "αοιετνςρκλ",
    "σηυπμάέίόήγδω",
    "ύώχθφβξζψϊϋΐΰ",
    r"ς\w|σ\b|[άέίόήύώ]\w*[άέίόήύώ]|[βγδζθκλμνξπρστφχψ]{4}|[βγδζθκλμξπτφχψ]\b",
)
HEBREW = Alphabet("יוהלראמבנ", "תשדעחקםןסכפג", "זטצךףץ", r"[םןךףץ]\w|\w[מנכצ]\b")
ARABIC = Alphabet("اليمنربدوع", "ةهتسحفقكجشأ", "صطزخضغثذظءآإؤئىپچژگک", r"[ةى]\w|\b[ةءؤئ]")
THAI = Alphabet(
    "านรกิัวมสงอเย์",
    "ทดลพชีุตปบะคห่้ณธศภจแ",
    "ขโำูไใษญฐ็ึืถผฟซฉฎฏฑฒฝฤฬฮฆฌๆ๊๋ฯ",
    r"(?<![ก-ฮ])[ัิ-ู็]|(?<![ก-ฮัิ-ู])[่-์]|[เ-ไ](?![ก-ฮ])|(?<![ก-ฮ่-๋])[าำ]",
)

_SHARED_HAN = (
    "王李黄周徐朱高林何郭梁宋唐曹彭曾田董袁潘于蔡余杜程魏丁任沈姚姜崔范汪廖石金夏方白孟熊秦邱江尹薛段雷侯史陶黎毛郝胡"
    "洪施柯翁游明文志建国平永海玉秀英芳敏静美淑惠婷雅玲娟霞萍梅琴莉慧燕丹雪云春月佳欣怡子小大一中天成宏俊杰浩宇家嘉思"
    "雨涵博磊勇波峰超斌德立光安宗冠柏承彦君如芬珍桂娜晨琳洋新生山日早晚夜白班上下午星期二三四五六人名姓工作部室任"
)
SIMPLIFIED = Characters(
    _SHARED_HAN
    + "张刘陈杨赵吴孙马罗郑谢韩冯邓肖叶苏吕卢钟谭陆韦贾邹闫龙贺顾伟丽强军艳涛刚华红兰飞鹏辉东凤荣晓庆轩员务",
    "gb2312",
    range(0xB0, 0xD8),
    12.5,
)
TRADITIONAL = Characters(
    _SHARED_HAN
    + "張劉陳楊趙吳孫馬羅鄭謝韓馮鄧蕭葉蘇呂盧鍾譚陸黃許賴莊龍偉麗強軍華紅蘭飛鵬輝東鳳榮曉慶軒員務國傑靜豪儀",
    "big5",
    range(0xA4, 0xC7),
    13,
)
JAPANESE = Characters(
    "".join(map(chr, [*range(ord("ぁ"), ord("ん") + 1), *range(ord("ァ"), ord("ヴ") + 1)]))
    + "ー々佐藤鈴木高橋田中伊渡辺山本村小林加吉口松井上斎清水崎森池阿部石川下島前後岡長谷近遠青坂福太西原野三浦竹内金和"
    "大宮久保子美郎一健翔介也樹真由裕直香奈恵明智陽花愛結衣菜千春夏雄幸洋浩之人平里優麻日月火土曜早遅番夜勤朝昼午名氏担当",
    "euc_jp",
    range(0xB0, 0xD0),
    12.5,
)
KOREAN = Characters(
    "김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민진나지엄채원천방공현함변염여추도소석선"
    "설마길연위표명기반라왕금옥육인제모탁국은편용예경수영준희호훈재승상동혜미숙자순철환태종병윤아빈혁규광창형린보다시건식"
    "일월화목토요야간근무전후당직름담사의는을에가",
    "euc_kr",
    range(0xB0, 0xC9),
    11.8,
)
