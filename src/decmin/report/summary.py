"""A screenful of plain text about an outcome."""

import textwrap
from collections.abc import Sequence

from decmin.core.words import counted, plural, shown
from decmin.errors import DecminError
from decmin.report.facts import figure, headline, measure, reason, totals
from decmin.results.result import Result

_WIDTH = 100
_BAR = 30
_TOP, _BOTTOM = 7, 2  # lines of a long profile
_ROWS = 15


def summary(outcome: Result | DecminError, written: Sequence[str] = (), rows: bool = False) -> str:
    """With `rows`, a small answer is shown in full."""
    parts = ["\n".join(map(_wrapped, reason(outcome).splitlines()))]
    if isinstance(outcome, Result):
        figures = [f"{name.capitalize()}: {figure(value)}." for name, value in totals(outcome).items()]
        parts = [" ".join([headline(outcome) + ".", *figures]), _profile(outcome), *parts, _moves(outcome)]
        if rows:
            parts.append(_answer(outcome) or "To see the answer, give -o FILE.csv, -o - or --report FILE.html.")
    if written:
        parts.append(f"Wrote {', '.join(written)}.")
    return "\n\n".join(filter(None, parts))


def _wrapped(line: str, indent: str = "") -> str:
    return textwrap.fill(line, _WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def _profile(result: Result) -> str:
    profile = result.profile
    if not profile:
        return ""
    rows = [(figure(value), count) for value, count in profile]
    if len(rows) > _TOP + _BOTTOM + 1:
        rows[_TOP:-_BOTTOM] = [("...", sum(count for _, count in rows[_TOP:-_BOTTOM]))]
    most = max(count for value, count in rows if value != "...")
    cells = [(measure(result), plural(result._terms.member), "")]
    cells += [
        (value, f"{count:,}", "#" * -(-count * min(_BAR, most) // most) * (value != "...")) for value, count in rows
    ]
    left, right = (max(len(row[side]) for row in cells) for side in (0, 1))
    return "\n".join(f"  {value:>{left}}  {count:>{right}}  {bar}".rstrip() for value, count, bar in cells)


def _moves(result: Result) -> str:
    moved = getattr(result, "moved", None)
    if not moved:
        return ""
    lines = ["Changes:"]
    for move in moved[:_ROWS]:
        ends = " -> ".join("nobody" if move[end] is None else shown(move[end]) for end in ("from", "to"))
        lines.append(f"  {shown(move['task'])}: {ends}" + f" ({figure(move['units'])})" * (move["units"] != 1))
    if len(moved) > _ROWS:
        lines.append(f"  and {counted(len(moved) - _ROWS, 'more change')}, which --report lists")
    return "\n".join(lines)


def _answer(result: Result) -> str:
    """Each agent's tasks or each arc, if they are few."""
    length = len(next(iter(result.columns.values()), ()))
    if "agent" in result.columns and len(result.loads) <= _ROWS and length <= 8 * _ROWS:
        tasks: dict[object, list[str]] = {
            agent: []
            for agent in sorted(result.loads, key=lambda agent: (len(str(agent)) * str(agent).isdigit(), str(agent)))
        }
        for row in result.table:
            tasks.setdefault(row["agent"], []).append(
                shown(row["task"]) + f" ({figure(row['units'])})" * (row["units"] != 1)
            )
        width = max((len(shown(agent)) for agent in tasks), default=0)
        return "\n".join(
            _wrapped(f"  {shown(agent):<{width}}  {', '.join(own) or '-'}", " " * (width + 4))
            for agent, own in tasks.items()
        )
    if "tail" in result.columns and length <= _ROWS:
        amount = "flow" if "flow" in result.columns else "count"
        return "\n".join(
            f"  {shown(row['tail'])} -> {shown(row['head'])}"
            + f": {figure(row[amount])}" * (amount == "flow" or row[amount] != 1)
            for row in result.table
        )
    return ""
