"""Results for people: one self-contained HTML page, and a short form for notebooks."""

from decmin.errors import InfeasibleError, UnboundedError
from decmin.io.files.output import Path, write_files
from decmin.results.result import Result

__all__ = ["write_report"]


def write_report(outcome: Result | InfeasibleError | UnboundedError, path: Path, *, title: str = "decmin") -> None:
    """Write one HTML page that needs no other file and no network, whole or not at all.

    Parameters
    ----------
    outcome : Result, InfeasibleError or UnboundedError
        For a result the page has a chart for each goal, the reasons, and searchable tables. For an error it has the
        reason why there is no answer.
    path : str or path
        The file to write.
    title : str
        The page's title.

    Returns
    -------
    None

    Examples
    --------
    >>> import decmin, os, tempfile
    >>> result = decmin.assign([("Mon", "Ada"), ("Tue", "Ada"), ("Tue", "Ben")])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report(result, os.path.join(folder, "roster.html"), title="Roster")
    ...     os.listdir(folder)
    ['roster.html']
    """
    from decmin.report.page import page

    write_files({path: page(outcome, title)})
