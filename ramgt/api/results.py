"""The results as a Python caller gets them: the same document, able to show itself."""

from typing import Any

from ramgt.analysis import results
from ramgt.report.words import describe


class Results(results.Results):
    """Every number of a study's report. The attributes are the keys of results.json.

    `print` gives the text of `ramgt analyze`, and Jupyter shows the outcome with its tables.

    Attributes
    ----------
    comparisons : list
        One for each device. Each has `outcome`, which says whether the study met its endpoints,
        and `arms`, `bias`, `subjects`, `pairs`, `tests` and more. Its `equivalent` is the test of
        Arms alone.
    warnings : list
        Each has a `code` and a `message`.

    Examples
    --------
    >>> import ramgt
    >>> from ramgt.resources import resource
    >>> results = ramgt.analyze(resource("config", "examples", "bai-2019.yaml"))
    >>> results.comparisons[0].outcome.headline
    'Equivalence shown'
    >>> results.to_json()[:15]
    '{\\n "format": 1,'
    """

    def __str__(self) -> str:
        return describe(self)

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(describe(self))

    def _repr_html_(self) -> str:
        from ramgt.api.overview import overview_html

        return overview_html(self)
