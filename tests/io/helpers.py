"""Files from text, and tables back to plain rows."""

import io
import warnings

import pytest

from decmin import InputError


def file(content, name="data.csv"):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = name
    return stream


def rows(table, *names):
    return [tuple(map(str, row)) for row in zip(*(table[name] for name in names or table), strict=True)]


def noted(read, *args, **kwargs):
    """A reader's table, and its notes as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = read(*args, **kwargs)
    return table, "\n".join(str(warning.message) for warning in caught)


def refusal(read, content, name="data.csv", **kwargs):
    with pytest.raises(InputError) as caught, warnings.catch_warnings(action="ignore"):
        read(file(content, name), **kwargs)
    assert caught.value.file == name
    return str(caught.value)


def workbook(**sheets):
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "d/m/yy"}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            if callable(cells):
                cells(sheet)
                continue
            for number, row in enumerate(cells):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()
