"""Students' choices of projects."""

import itertools
import json
import random

import pytest

import decmin
from decmin.cli import main
from decmin.io import read_pairs, read_table
from tests.io.helpers import file, noted, refusal, rows, workbook

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")
CHOICES = "Student,1st choice,2nd choice\nAda,Bees,Maps\nBen,Bees,\n"
PAIRS = [("Ada", "Bees", "0"), ("Ada", "Maps", "1"), ("Ben", "Bees", "0")]


def placed(result):
    return {row["task"]: row["agent"] for row in result.table}


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize(
    "content",
    [
        CHOICES,
        "Choice 2;Choice 1;Who is it\nMaps;Bees;Ada\n-;Bees;Ben\n",
        "Timestamp,Email,Name,Your first choice,Why your first choice?,Second preference\n"
        "1,a@example.org,Ada,Bees,Honey,Maps\n2,b@example.org,Ben,Bees,,Bees\n",
        "Timestamp,Name,Year,Rank [Maps],Rank [Bees]\n1,Ada,2nd,2nd choice,1st choice\n2,Ben,1st,,1st choice\n",
        "Student,Bees,Maps\nAda,first,second\nBen,first,\n",
        "Student,Project,Rank\nAda,Bees,1\nAda,Maps,2\nBen,Bees,1\n",
        "project,student,choice\nBees,Ada,first\nMaps,Ada,2nd\nBees,Ben,1st\n",
        "student,project,rank\nAda,Bees,0\nAda,Maps,1\nBen,Bees,0\n",
    ],
)
def test_students_are_the_tasks_and_a_first_choice_is_free(content, swap):
    assert rows(read_pairs(file(content), swap=swap), "task", "agent", "cost") == PAIRS


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_rank_is_least_and_then_the_loads_are_even(seed):
    rng, projects = random.Random(seed), "ABCD"
    wishes = [rng.sample("ABC", 2) + ["D"] for _ in range(6)]  # noqa: RUF005
    places = {"A": 1, "B": 1, "C": 2, "D": 6}

    def rating(picks):
        ranks = sorted((own.index(pick) for own, pick in zip(wishes, picks, strict=True)), reverse=True)
        return ranks, sorted(map(picks.count, projects), reverse=True)

    allowed = [p for p in itertools.product(*wishes) if all(p.count(name) <= places[name] for name in projects)]
    text = "Student,Choice 1,Choice 2,Choice 3\n" + "".join(f"s{i},{','.join(own)}\n" for i, own in enumerate(wishes))
    result = decmin.assign(read_pairs(file(text)), agents={"Project": list(places), "Places": list(places.values())})
    assert rating([placed(result)[f"s{i}"] for i in range(6)]) == min(map(rating, allowed))
    assert [goal.name for goal in result.goals] == ["cost per task", "load"]
    assert result.verify()


def test_the_sheet_of_projects_gives_their_places():
    book = workbook(
        Projects=[["Project", "Places"], ["Bees", 1], ["Maps", 1], ["Radio", 1]],
        Responses=[line.split(",") for line in CHOICES.splitlines()],
    )
    pairs, notes = noted(read_pairs, file(book, "book.xlsx"))
    assert notes == (
        "book.xlsx: read as the choices of 2 students, who are the tasks; the projects are the agents."
        " A first choice costs 0, a second 1, and so on"
    )
    result, notes = noted(decmin.assign, pairs)
    assert (placed(result), result.loads["Radio"], notes) == ({"Ada": "Maps", "Ben": "Bees"}, 0, "")


@pytest.mark.parametrize("flags", [[], ["--swap"]])
def test_side_files_speak_of_students_and_projects(flags, tmp_path, monkeypatch, capsys):
    files = {
        "choices.csv": "Student,1st choice,2nd choice\nAda,Bees,Maps\nBen,Bees,Maps\nCy,Bees,Maps\n",
        "projects.csv": "ID,Project,Places\n1,Bees,1\n2,Maps,3\n",
        "students.csv": "Student,Need\nCy,0\n",
        "before.csv": "Student,Project\nAda,Maps\nBen,Bees\n",
    }
    monkeypatch.chdir(tmp_path)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    words = "assign choices.csv --agents projects.csv --tasks students.csv --previous before.csv -o out.csv --json"
    assert main([*words.split(), *flags]) == 0
    assert rows(read_table("out.csv"))[0][:2] == ("Ada", "Maps")
    assert [goal["value"] for goal in json.loads(capsys.readouterr().out)["goals"]] == [[[1, 1], [0, 2]], [[1, 2]], 0]


def test_every_project_that_is_not_listed_is_named():
    pairs = read_pairs(file("Student,1st choice,2nd choice\nAda,Bees,maps\nBen,Beez,Bees\n"))
    with pytest.raises(decmin.InputError) as caught:
        decmin.assign(pairs, agents=["Bees", "Maps"])
    assert str(caught.value).splitlines() == [
        "data.csv: it names 2 projects that the table of projects lacks:",
        "  line 2: 'maps'; did you mean 'Maps'?",
        "  line 3: 'Beez'; did you mean 'Bees'?",
    ]


def test_other_columns_describe_the_students_and_numbers_tell_namesakes_apart():
    text = "Name,Student ID,Course,1st choice,2nd choice\nAda,07,Art,Bees,Maps\nAda,08,Art,Bees,Kelp\nBo,09,Law,Bees,\n"
    result = decmin.assign(read_pairs(file(text)), rules=["at most 1 different course per project"])
    assert placed(result) == {"07": "Maps", "08": "Kelp", "09": "Bees"}


def test_ticks_under_choices_are_no_projects():
    assert read_pairs(file("Name,Choice 1,Choice 2\nAda,x,\nBen,x,x\n")).format == "poll"


def test_a_student_who_chose_nothing_is_not_lost():
    with pytest.raises(decmin.InfeasibleError, match="Cy"):
        decmin.assign(read_pairs(file(CHOICES + "Cy,,\n")))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            CHOICES + "Ada,Maps,Bees\n",
            "line 4: 'Ada' has already answered, on line 2; remove one of the two rows, or tell the names apart",
        ),
        (
            "Student,1st choice,3rd choice\nAda,Bees,Maps\n",
            "line 1: there should be one column for each choice from the first on, but there are 1st choice and"
            " 3rd choice",
        ),
        (
            "student,project,rank\nAda,Bees,top\n",
            "line 2, column 'rank': 'top' is not a rank; write 1 for a first choice, 2 for a second, and so on",
        ),
    ],
)
def test_refusals(content, message):
    assert refusal(read_pairs, content) == f"data.csv, {message}"


@pytest.mark.parametrize(
    ("more", "options"), [("", {"format": "table"}), ("", {"columns": {"agent": "student"}}), ("score", {})]
)
def test_a_column_a_score_or_the_format_table_turns_the_reading_off(more, options):
    table = read_pairs(file(f"student,project,rank,{more or 'year'}\nAda,Bees,1,5\n"), **options)
    assert (table.format, rows(table, "task", "agent")) == ("table", [("Bees", "Ada")])
