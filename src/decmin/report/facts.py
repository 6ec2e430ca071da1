"""What the summary, the page and the notebook all say about an outcome."""

from collections import Counter

from decmin.core.exact import Number
from decmin.core.words import counted, spelled
from decmin.errors import DecminError, InfeasibleError
from decmin.io.writers import exact_text
from decmin.results.result import Result


def totals(result: Result) -> dict[str, Number]:
    values = {name: getattr(result, name) for name in ("amount", "moves", "cost", "score")}
    return {name: value for name, value in values.items() if value is not None}


def figure(value: Number) -> str:
    """Such as "1,200", "0.25" or "1/3"."""
    return spelled(int(value)) if value.denominator == 1 else exact_text(value)


def headline(outcome: Result | DecminError) -> str:
    if not isinstance(outcome, Result):
        return "The rules cannot all be met" if isinstance(outcome, InfeasibleError) else "No answer is best"
    quality = "Optimal answer" if outcome.status == "optimal" else "Best answer found"
    return f"{quality} for {counted(sum(count for _, count in outcome.profile), outcome._terms.member)}"


def reason(outcome: Result | DecminError) -> str:
    text = outcome.explain() if isinstance(outcome, Result) else str(outcome)
    if text.split(" ", 1)[0] in ("no", "the", "these", "this", "there", "stopped"):  # never a label's first letter
        text = text[0].upper() + text[1:]
    return text + "." * (text[-1:] not in ".?!")


def measure(result: Result) -> str:
    """What the profile counts."""
    return "load" if Counter(result.loads.values()) == dict(result.profile) else "load/size"
