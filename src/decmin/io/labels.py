"""Notes on labels that were probably not meant as labels."""

import re

from decmin.core.words import shown
from decmin.io.sheets.cells import coded, texts
from decmin.tables.notes import TYPED_LABELS, warn
from decmin.tables.table import Table

_STRAY = re.compile(r"# |#(N/A|REF!|NAME\?|VALUE!|DIV/0!|ERROR|UNCALCULATED)$")


def note_odd_labels(pairs: Table) -> None:
    """A row that was commented out, a failed formula or a second header would be given work like any other."""
    titles = set(map(str.casefold, pairs.headers.values()))
    for name in ("task", "agent"):
        for label in texts(coded(pairs[name]))[:TYPED_LABELS]:
            if label.casefold() in titles or _STRAY.match(label):
                warn(
                    f"{pairs.where()}: {shown(label)!r} looks like a comment, a header or a failed formula,"
                    f" but counts as a {pairs.header(name)} label"
                )
                return
