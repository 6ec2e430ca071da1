"""Polls and forms."""

import datetime

import pytest

import decmin
from decmin.io import read_pairs
from tests.io.helpers import file, noted, refusal, rows, workbook

pytestmark = pytest.mark.filterwarnings("ignore::decmin.InputWarning")
MORNING, AFTERNOON = "9:00 AM \u2013 12:00 PM", "1:00 PM \u2013 5:00 PM"


def offers(content, **options):
    """Each person's slots, with a ? after those that cost 1."""
    table = read_pairs(file(content), **options)
    found = {person: [] for person in table.extras["agents"]["agent"]}
    for slot, person, cost in zip(table["task"], table["agent"], table.get("cost", [0] * table.rows), strict=True):
        found[person].append(slot + "?" * cost)
    return found


def doodle(month="March 2027", corner=0):
    cells = [
        ['Poll "Plant sale"'],
        [None, "Times are local"],
        [None, month],
        [None, "Mon 15", None, "Tue 16"],
        [None, MORNING, AFTERNOON, MORNING],
        ["Dee"],
        ["Ada", "OK", "OK", "OK"],
        ["Ben", None, "(OK)"],
        ["Count", "1:0:2", "1:1:1", "1:0:2"],
        [],
        ["Comments"],
        ["Ben", "I may be late"],
    ]
    return workbook(Poll=[[None] * corner + row for row in cells])


@pytest.mark.parametrize("book", [doodle(), doodle(datetime.date(2027, 3, 1), corner=1)], ids=["exported", "edited"])
def test_doodle(book):
    slots = [f"Mon 15 March 2027 {MORNING}", f"Mon 15 March 2027 {AFTERNOON}", f"Tue 16 March 2027 {MORNING}"]
    assert offers(book) == offers(book, swap=True) == {"Dee": [], "Ada": slots, "Ben": [slots[1] + "?"]}
    assert noted(read_pairs, file(book))[1] == (
        'data.csv: read as a poll, to share 3 slots among 3 people; "if need be" costs 1'
    )


def test_rules_and_goals_see_the_times_of_the_slots():
    poll = read_pairs(file(doodle()))
    assert decmin.assign(poll, goals=["cost"]).loads == {"Dee": 0, "Ada": 3, "Ben": 0}
    result = decmin.assign(poll, rules=["at most 1 slot per person, date"], goals=["hours"])
    assert (result.loads, list(result.goals[0].value)) == ({"Dee": 0, "Ada": 2, "Ben": 1}, [(6, 1), (4, 1), (0, 1)])


@pytest.mark.parametrize(
    "votes", ["Yes,Under reserve,No", "Yes,Ifneedbe,Unknown", "Oui,Si nécessaire,Non", "JA,Wenn nötig,Nein", "✔️,❔,❌"]
)
def test_framadate(votes):
    poll = f'\ufeff,"15/03/2027","15/03/2027","16/03/2027",\r\n,"10h","14h","",\r\n"Ada",{votes},\r\n'
    assert offers(poll) == {"Ada": ["15/03/2027 10h", "15/03/2027 14h?"]}
    assert list(read_pairs(file(poll)).extras["tasks"]["task"])[2] == "16/03/2027"


def test_a_poll_of_plain_yes_and_no_is_told_from_a_matrix():
    assert offers(",Mon,Mon\n,9:00,14:00\nAda,Yes,No\nBen,No,Yes\n") == {"Ada": ["Mon 9:00"], "Ben": ["Mon 14:00"]}
    assert offers(',Bar,Till,\n"Ada","Yes","No",\n"Ben","No","Yes",\n') == {"Ada": ["Bar"], "Ben": ["Till"]}
    assert rows(read_pairs(file(",Ada,Ben\nBar,Yes,No\nTill,No,Yes\n"))) == [("Bar", "Ada"), ("Till", "Ben")]
    assert read_pairs(file("Day,Time,Ada,Ben\nMon,09:00,1,0\nTue,09:00,1,1\n")).format == "matrix"


def test_a_poll_that_does_not_show_its_slots_may_be_swapped():
    assert offers(",Ada,Ben\nBar,yes,maybe\n", swap=True) == {"Ada": ["Bar"], "Ben": ["Bar?"]}


def test_names_addresses_needs_and_limits_beside_the_votes():
    poll = (
        "Name,Email,Max,Bar,Till,Diet\nNeed,,,2,1,\n"
        "Ada,a@example.org,1,YES,YES,vegan\nBen,b@example.org,,IF NEED BE,if need be,\n"
    )
    table, notes = noted(read_pairs, file(poll))
    assert notes.endswith('2 slots among 2 people; "if need be" costs 1; left out Diet')
    result = decmin.assign(table)
    assert (result.loads, result.cost) == ({"Ada": 1, "Ben": 2}, 2)


@pytest.mark.parametrize(("corner", "mark"), [("Time", " "), ("Day,Time", ",")])
def test_when2meet(corner, mark):
    poll = f"{corner},Ada,Max,Notes\nMon{mark}09:00 AM,1,0,\nMon{mark}09:15 AM,0,0,gap\nMon{mark}09:00 AM,1,1.0,\n"
    assert offers(poll) == {"Ada": ["Mon 09:00 AM", "Mon 09:00 AM (2)"], "Max": ["Mon 09:00 AM (2)"]}
    with pytest.raises(decmin.InfeasibleError):  # nobody can take 09:15
        decmin.assign(read_pairs(file(poll)))


@pytest.mark.parametrize("mark", [";", ", "])
@pytest.mark.parametrize(
    "slots", [["Fri evening", "Sat"], ["Monday, March 15, 2027, 9am-1pm", "Tue, 16 March"], ["9:00", "10:00"]]
)
def test_a_form_with_ticked_slots(slots, mark):
    form = (
        "Timestamp,Email Address,Your name,When can you help?,Anything else?\n"
        f'1,a@example.org,Ada,"{mark.join(slots)}","No, thanks"\n2,b@example.org,Ben,"{slots[1]}",\n'
        "3,c@example.org,Cy,None of these,\n"
    )
    assert offers(form) == {"Ada": slots, "Ben": slots[1:], "Cy": []}


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        (
            "ID,Start time,Email,Name,Name2,Stalls\n1,3/1/27,anonymous,,Ada,Bar;Till;\n2,3/1/27,anonymous,,Ben,Bar;\n",
            {"Ada": ["Bar", "Till"], "Ben": ["Bar"]},
        ),
        ("Timestamp,Name,Shifts\n1,Ada,Bar;Till\n2,Ben,Bar\n", {"Ada": ["Bar", "Till"], "Ben": ["Bar"]}),
        ("Timestamp,Name,When?,And if need be?\n1,Ada,Mon,Mon;Tue\n", {"Ada": ["Mon", "Tue?"]}),
        ("Timestamp,Name,When? [Mon],When? [Tue]\n1,Ada,am;pm,pm\n", {"Ada": ["Mon am", "Mon pm", "Tue pm"]}),
        ("Timestamp,Name,Car?,When? [Mon],When? [Tue]\n1,Ada,Yes,Yes,Maybe\n", {"Ada": ["Mon", "Tue?"]}),
    ],
)
def test_other_forms(form, expected):
    assert offers(form) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "Name,Bar,Till\nAda,yes,maybe\nBen,yse,no\n",
            "line 3, column 'Bar': 'yse' is not a vote; write yes, if need be, or no",
        ),
        (
            "Name,Bar,Till\nAda,yes,maybe\nAda,no,no\n",
            "line 3: 'Ada' has already answered, on line 2; remove one of the two rows, or tell the names apart",
        ),
        ("Name,Bar,Till\nAda,yes,maybe\n,no,yes\n", "line 3: this row has no name; fill it in, or remove the row"),
        ("Time,Ada,Ada\n9:00,1,0\n", "line 1: column 3 needs a name that no other column has"),
        (
            "Timestamp,Name,When can't you come?\n1,Ada,Mon;Tue\n",
            'line 1: "When can\'t you come?" seems to ask when people cannot come, but ticks are read as when they can;'
            " remove that column, or rename it if they can",
        ),
        (
            "Timestamp,Name,Stalls,Food\n1,Ada,Bar;Till,Soup;Pie\n2,Ben,Bar,Pie\n",
            "line 1: each of Stalls and Food could list the slots; keep one of those columns",
        ),
    ],
)
def test_refusals(content, message):
    assert refusal(read_pairs, content) == f"data.csv, {message}"


def test_a_column_or_the_format_table_turns_the_reading_off():
    form = "Timestamp,Name,Shifts\n1,Ada,Bar;Till\n2,Ben,Bar\n"
    for options in ({"format": "table"}, {"columns": {"agent": "Name"}}):
        assert rows(read_pairs(file(form), **options), "task", "agent") == [("Bar;Till", "Ada"), ("Bar", "Ben")]
