"""A ward's answer as people want it: a list, a workbook for the wall, and a calendar for each person."""

from decmin.io.rota.ical import calendars
from decmin.io.rota.listing import rota_csv
from decmin.io.rota.workbook import rota_workbook

__all__ = ["calendars", "rota_csv", "rota_workbook"]
