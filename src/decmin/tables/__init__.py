"""Tables as users bring them, and their columns as exact arrays."""

from decmin.tables.table import Coded, Table

__all__ = ["Coded", "Table"]
