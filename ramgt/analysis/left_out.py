"""Concerns about pairs that the study file leaves out."""

import re
from collections.abc import Iterator, Sequence

from ramgt import numbers
from ramgt.analysis.results import Endpoint
from ramgt.analysis.terms import Terms
from ramgt.documents import Notice
from ramgt.intake.record import NOT_SELECTED
from ramgt.study.model import Study

_ARTERIAL = re.compile(r"(arteri\w*|art\.?|abg|a)( blood)?", re.IGNORECASE)
_MOST_NAMED = 3


def rescued_endpoints(terms: Terms, endpoints: Sequence[Endpoint]) -> Iterator[Notice]:
    """Those that are met only because some complete pairs were left out."""
    if (found := terms.comparison.put_back) is None:
        return
    met = {endpoint.code for endpoint in endpoints if endpoint.status == "met"}
    failed = [one for one in found.endpoints if one.code in met and one.status == "not_met"]
    if not failed:
        return
    causes = {
        "the sponsor excluded": found.excluded,
        "a rule for stability left out": found.unstable,
    }
    pairs = numbers.listed(
        f"the {numbers.count(count, 'pair')} that {cause}"
        for cause, count in causes.items()
        if count
    )
    named = "; ".join(map(_against_bound, failed[:_MOST_NAMED]))
    more = f"; and {len(failed) - _MOST_NAMED} more" if len(failed) > _MOST_NAMED else ""
    yield Notice(
        code="depends_on_exclusions",
        message=f"With {pairs or 'the pairs that were left out'} put back, "
        f"{numbers.count(len(failed), 'endpoint')} would fail: {named}{more}.",
    )


def _against_bound(endpoint: Endpoint) -> str:
    bound, decimals = endpoint.bound, numbers.decimals_for(endpoint.bound)
    limit = "none" if endpoint.limit is None else numbers.beside(endpoint.limit, bound, decimals)
    kind = "limit " if endpoint.confidence_level else ""
    return f"{endpoint.label} ({kind}{limit}, bound {numbers.plain(bound)})"


def rows_selected(terms: Terms, study: Study) -> Iterator[Notice]:
    """Choosing arterial blood is routine. Any other choice could be an exclusion in disguise."""
    fates = terms.results.data.comparisons[terms.index].fates
    count = sum(fate.pairs for fate in fates if fate.fate == NOT_SELECTED)
    choices = [
        f"{column} is {' or '.join(f'“{value}”' for value in values[:_MOST_NAMED])}"
        for column, values in study.settings.only.items()
        if not all(_ARTERIAL.fullmatch(value.strip()) for value in values)
    ]
    if count and choices:
        yield Notice(
            code="rows_selected",
            message=f"The results cover only the rows where {numbers.listed(choices)}. The study "
            f"file passes over {numbers.count(count, 'sample')}, whose readings were not examined.",
        )
