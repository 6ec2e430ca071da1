"""Writes ward.xlsx beside itself: a made-up ward of 20 people for four weeks, which `make demo` solves."""

from datetime import date, datetime, time
from pathlib import Path

import xlsxwriter


def march(day):
    return date(2027, 3, day)


SHIFTS = [
    ["Shift", "Start", "End", "Need", "Days"],
    ["Early", time(7), time(15), 4, "Mon-Fri"],
    ["Late", time(12), time(20), 3, "Mon-Fri"],
    ["Day", time(7, 30), time(19, 30), 3, "Sat, Sun"],
    ["Night", time(19, 30), time(7, 30), 3, None],
]
FULL_TIME = ["Ada", "Ben", "Chloé", "Dee", "Emeka", "Farah", "Gus", "Hana", "Ivan", "Jo", "Kwame", "Lena", "Mei", "Nia"]
PART_TIME = {"Omar": 0.8, "Priya": 0.8, "Quinn": 0.8, "Rosa": 0.6, "Sam": 0.6, "Tariq": 0.6}
PEOPLE = [["Name", "FTE"], *([name, 1] for name in FULL_TIME), *map(list, PART_TIME.items())]
LEAVE = [
    ["Name", "From", "To"],
    ["Ben", march(1), march(7)],
    ["Farah", march(8), march(14)],
    ["Kwame", march(15), march(21)],
    ["Priya", march(22), march(28)],
]
DATES = [march(day) for day in range(1, 29)]
REQUESTS = {
    "Ada": {6: "off", 7: "off"},
    "Dee": {3: "no night", 10: "no night", 17: "no night", 24: "no night"},
    "Hana": {12: "maybe", 13: "maybe", 14: "maybe"},
    "Rosa": {2: "Early", 20: "off"},
}
RULES = [
    ["Rule"],
    ["rest at least 11 hours"],
    ["rest at least 46 hours after night"],
    ["at most 5 days in a row"],
    ["at most 3 days in a row where night"],
    ["at most 48 hours in any 7 days"],
]
SETTINGS = [["title", "Ward 4"], ["from", DATES[0]], ["to", DATES[-1]], ["credit leave", "yes"]]


def write_sheet(book, name, rows, width=12, has_header=True):
    sheet = book.add_worksheet(name)
    sheet.set_column(0, len(rows[0]) - 1, width)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            style = {"align": "left", "bold": has_header and row == 0}
            if isinstance(cell, date | time):
                style["num_format"] = "hh:mm" if isinstance(cell, time) else "d mmm yyyy"
            sheet.write(row, column, cell, book.add_format(style))
    sheet.freeze_panes(int(has_header), 1)


def main():
    requests = [["Name", *DATES]]
    for name, _ in PEOPLE[1:]:
        requests.append([name, *(REQUESTS.get(name, {}).get(day.day) for day in DATES)])
    with xlsxwriter.Workbook(Path(__file__).with_name("ward.xlsx")) as book:
        book.set_properties({"created": datetime(2027, 1, 1)})  # so that the same ward gives the same bytes
        write_sheet(book, "shifts", SHIFTS)
        write_sheet(book, "people", PEOPLE)
        write_sheet(book, "leave", LEAVE)
        write_sheet(book, "requests", requests)
        write_sheet(book, "rules", RULES, width=45)
        write_sheet(book, "settings", SETTINGS, width=14, has_header=False)


if __name__ == "__main__":
    main()
