"""What page one and the terminal must say of the kind of study."""

from ramgt.analysis.results import Results
from ramgt.report.kinds.people import patients
from ramgt.report.kinds.sensors import default_margin, no_test_decides, own_overrides


def kind_sentences(results: Results) -> list[str]:
    found = [no_test_decides(results), default_margin(results), patients(results)]
    return [*filter(None, found), *own_overrides(results)]
