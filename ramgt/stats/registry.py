"""The table of the equivalence tests. It imports neither NumPy nor SciPy.

To add a test, write a module in this package with the two functions of `question.Runner`, and give
it a row here. The study file, the analysis, the report, the simulator and the planner read the row.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal


@dataclass(frozen=True)
class EquivalenceTest:
    name: str
    """As in a study file and in results.json."""
    module: str
    """The module of this package that runs it."""
    label: str
    """The heading of its row in a report."""
    short_label: str
    """The heading of its column, or its entry in a legend."""
    word: str
    """Fits in 'the ... test'."""
    citation: str
    """How a protocol names it."""
    may_decide: bool = True
    is_always_run: bool = False
    """Other tests are run only when chosen, so that they cannot be picked after seeing the data."""
    needs: Literal["summary", "pairs"] = "summary"
    """With 'pairs' it gets each subject's own scatter, which a published summary lacks."""
    fewest_planned: int = 2
    """The planner proposes no fewer subjects, since the test may then miss its level."""


_ROWS = (
    EquivalenceTest(
        name="generalized",
        module="generalized",
        label="Generalized test",
        short_label="Generalized",
        word="generalized",
        citation="the generalized pivotal test of Bai, Wang, Lystig and Wu (2019)",
        is_always_run=True,
    ),
    EquivalenceTest(
        name="likelihood",
        module="likelihood",
        label="Likelihood test (r*)",
        short_label="Likelihood (r*)",
        word="likelihood",
        citation="the modified signed likelihood root r*, with Skovgaard's (1996) approximation",
        fewest_planned=8,
    ),
    EquivalenceTest(
        name="z_score",
        module="ztests",
        label="Z-score test",
        short_label="Z-score",
        word="Z-score",
        citation="the score Z-test on the pooled mean square",
        is_always_run=True,
    ),
    EquivalenceTest(
        name="z_wald",
        module="ztests",
        label="Z-Wald test (liberal)",
        short_label="Z-Wald",
        word="Z-Wald",
        citation="the Wald Z-test on the pooled mean square",
        may_decide=False,
        is_always_run=True,
    ),
    EquivalenceTest(
        name="robust",
        module="robust",
        label="Robust test",
        short_label="Robust",
        word="robust",
        citation="the bound of Gaffke (2005) on the mean of the subjects' mean squared differences",
        needs="pairs",
        fewest_planned=10,
    ),
)

TESTS = {test.name: test for test in _ROWS}
DECIDING = tuple(test.name for test in _ROWS if test.may_decide)

# Pydantic gets the choices from the table. A type checker cannot read a table, and sees `str`.
if TYPE_CHECKING:
    TestName = str
    DecidingTest = str
else:
    TestName = Literal[tuple(TESTS)]
    DecidingTest = Literal[DECIDING]


def find_test(name: str) -> EquivalenceTest:
    """Raises ValueError for a name that is not in the table."""
    if name not in TESTS:
        raise ValueError(f"there is no test {name!r}; the tests are {', '.join(TESTS)}")
    return TESTS[name]
