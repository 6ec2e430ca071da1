# ruff: noqa: RUF001
"""Short lists of names in the common code pages: each is read as it was written, or the user is asked."""

from itertools import combinations

import pytest

from decmin import read_pairs
from decmin.io.files.encodings import guess_code_pages
from tests.io.helpers import file, noted, refusal, rows

NAMES = {
    "German": ("cp1252", "Jörg Müller, Käthe, Weiß, Özlem, Günther, Björn Schäfer"),
    "French": ("cp1252", "Hélène, François, Zoë, Benoît Lefèvre, Anaïs, ÉLODIE"),
    "Spanish": ("cp1252", "Álvaro, Muñoz, Mª José, Ángel, Iñaki Peña, Inés"),
    "Portuguese": ("cp1252", "João, Conceição, Simões, Antônio, Inês, Gonçalo"),
    "Nordic": ("cp1252", "Søren, Åsa, Bjørn Kjær, Øystein, Mäkelä, Guðrún"),
    "signs": ("cp1252", "O’Neill, £5, 9–5, 20 °C, “Bob”, 3 €"),
    "Mac": ("mac_roman", "José Muñoz, Jörg, Hélène, Günther, François, René"),
    "Polish": ("cp1250", "Łukasz, Małgorzata, Wiśniewski, Dąbrowska, Zieliński, Grażyna"),
    "Czech": ("cp1250", "Jiří Dvořák, Tomáš, Růžena, Zdeněk, Černý, Kateřina"),
    "Hungarian": ("cp1250", "Gergő, Szűcs, Győző, Erzsébet, Lőrinc, Tünde"),
    "Turkish": ("cp1254", "Ayşe Yılmaz, Çağla, İbrahim, Doğan, Şahin, Barış"),
    "Latvian": ("cp1257", "Jānis Bērziņš, Līga, Kārlis, Ozoliņa, Mārtiņš, Kalniņš"),
    "Russian": ("cp1251", "Иван, Ольга Петрова, Юлия, СИДОРОВ, Пётр, ночь"),
    "Ukrainian": ("cp1251", "Олексій, Ґалина, Євген, Шевченко, Наталія, Ігор"),
    "Greek": ("cp1253", "Γιώργος, Μαρία, Νίκος Παππάς, Ελένη, ΚΩΣΤΑΣ, Σοφία"),
    "Hebrew": ("cp1255", "דוד כהן, שרה, מרים, יוסף לוי, רחל, אברהם"),
    "Arabic": ("cp1256", "محمد, فاطمة, أحمد علي, خالد, ليلى, يوسف"),
    "Thai": ("cp874", "สมชาย, มาลี, วิชัย, สุดา, ประเสริฐ, นภา"),
    "Chinese": ("gbk", "张伟, 王芳, 李娜, 欧阳修远, 陈明, 褚怀瑾"),
    "traditional Chinese": ("cp950", "陳大文, 林美玲, 黃志豪, 吳佩珊, 蔡宜庭, 許文彬"),
    "Japanese": ("cp932", "山田, 佐藤 花子, さくら, 鈴木一郎, タナカ, 齋藤"),
    "Japanese on Unix": ("euc_jp", "山田, 佐藤 花子, さくら, 鈴木一郎, タナカ, 渡辺"),
    "Korean": ("cp949", "김민수, 이영희, 박지훈, 민수, 최슬기, 정다운"),
}
NEVER_ASKED = ("German", "French", "Spanish", "Portuguese", "Nordic")


def table_of(names):
    return "task,agent\n" + "".join(f"t,{name}\n" for name in names)


@pytest.mark.parametrize("language", NAMES)
def test_few_names_are_read_rightly_or_asked_about_and_six_are_enough(language):
    page, names = NAMES[language][0], NAMES[language][1].split(", ")
    for some in (*combinations(names, 1), *combinations(names, 2)):
        data = table_of(some).encode(page)
        readings = [data.decode(guess) for guess in guess_code_pages(data)]
        assert table_of(some) in readings
        assert len(readings) == 1 or language not in NEVER_ASKED
    assert list(noted(read_pairs, file(table_of(names).encode(page)))[0]["agent"]) == names


def test_a_guess_is_said_and_can_be_corrected():
    data = table_of(["Ada", "Zoë"]).encode("cp1252")
    assert noted(read_pairs, file(data))[1] == (
        "data.csv: it is not UTF-8; read as cp1252, line 3 says 't,Zoë'. If that is wrong, give --encoding"
    )
    assert rows(read_pairs(file(data), encoding="cp1257"))[1] == ("t", "Zoė")
    assert rows(read_pairs(file(table_of(["Zoë"])), encoding="cp1257")) == [("t", "Zoë")]


def test_the_question_quotes_a_line_that_tells_the_readings_apart():
    assert refusal(read_pairs, table_of(["Tünde", "Gergő"]).encode("cp1250")) == (
        "data.csv: it is not UTF-8, and its code page cannot be told: read as cp1250, line 3 says 't,Gergő';"
        " as cp1252, line 3 says 't,Gergõ'. Give the right one, as in --encoding cp1250"
    )


def test_a_name_late_in_a_long_line_is_found_and_quoted():
    data = f"task,agent\n{'t' * 1000},Иванова\n".encode("cp1251")
    assert f"cp1251, line 2 says '...{'t' * 29},Иванова'" in noted(read_pairs, file(data))[1]


def test_wide_digits_and_marks_are_read_and_wide_labels_are_kept():
    table = read_pairs(file("task,agent,cost\nＡ,Ada,１２．５\n"))
    assert rows(table) == [("Ａ", "Ada", "12.5")]
    assert rows(read_pairs(file("shift,Ada,Ben\nA,ｘ,\nB,,Ｙ\n"))) == [("A", "Ada"), ("B", "Ben")]
    assert list(read_pairs(file("task,agent,cost\nA,Ada,10²\n"))["cost"]) == ["10²"]
