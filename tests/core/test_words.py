from fractions import Fraction

import pytest

from decmin.core.words import called, counted, either, listed, named, plural, roughly, sentence, shown, spelled, verb


@pytest.mark.parametrize(
    ("one", "many"),
    [
        ("paper", "papers"),
        ("person", "people"),
        ("staff", "staff"),
        ("vertex", "vertices"),
        ("duty", "duties"),
        ("day", "days"),
        ("batch", "batches"),
        ("wish", "wishes"),
        ("box", "boxes"),
        ("hours", "hours"),
        ("class", "classes"),
        ("bus", "buses"),
        ("gpus", "gpus"),
        ("more person", "more people"),
    ],
)
def test_plural(one, many):
    assert plural(one) == many


@pytest.mark.parametrize(
    ("count", "text"),
    [(0, "0 days"), (1, "1 day"), (Fraction(1), "1 day"), (-1200, "-1,200 days"), (Fraction(7, 3), "7/3 days")],
)
def test_counted(count, text):
    assert counted(count, "day") == text


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ("Zoë 李", "Zoë 李"),
        ("a\nb\x1b[0m\u202e", "a\\nb\\x1b[0m\\u202e"),
        ((0, "a"), "(0, 'a')"),
        ("x" * 60, "x" * 60),
        ("x" * 61, "x" * 57 + "..."),
    ],
)
def test_shown(label, text):
    assert shown(label) == text


@pytest.mark.parametrize(
    ("labels", "text"),
    [
        ("", ""),
        ("a", "a"),
        ("ab", "a and b"),
        ("abc", "a, b and c"),
        ("abcd", "a, b, c and 1 more"),
        (range(2003), "0, 1, 2 and 2,000 more"),
    ],
)
def test_listed(labels, text):
    assert listed(labels, 3) == text


def test_named():
    assert (named([17], "paper"), named([4, 9, 17], "paper")) == ("paper 17", "3 papers (4, 9 and 17)")


def test_verbs_agree_with_the_count():
    assert [verb(1, plain) for plain in ("are", "have", "need")] == ["is", "has", "needs"]
    assert [verb(1, plain) for plain in ("carry", "stay", "reach", "miss")] == ["carries", "stays", "reaches", "misses"]
    assert [verb(count, "need") for count in (0, 2)] == ["need", "need"]


def test_sentences():
    assert sentence(either(["add McAdam", "", "drop a task"])) == "Add McAdam, or drop a task."


def test_numbers_of_any_length_are_spelled():
    assert spelled(Fraction(2400, 2)) == "1,200"
    assert spelled(-(10**6000)) == "-1" + ",000" * 2000
    assert spelled(Fraction(10**5000, 3)) == "1" + "0" * 5000 + "/3"


def test_rounding_is_admitted():
    assert [roughly(value) for value in (1200, Fraction(1, 4), Fraction(55, 3))] == ["1,200", "0.25", "about 18.3"]


def test_names_stand_alone_and_other_labels_get_their_noun():
    assert called(["Ada", "Ben"], "person") == "Ada and Ben"
    assert (called([4], "paper"), called(["A", "B"], "ward")) == ("paper 4", "wards A and B")
    assert called(range(10), "paper") == "10 papers (0, 1, 2, 3, 4, 5, 6, 7 and 2 more)"
