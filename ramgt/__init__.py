"""Equivalence tests on Arms for paired, repeated measurements."""

from importlib import import_module
from typing import TYPE_CHECKING

from ramgt import _moved
from ramgt._version import __version__

if TYPE_CHECKING:
    from ramgt.api import WrittenReport, analyze, check, write_report
    from ramgt.api.protocol import WrittenProtocol, write_protocol
    from ramgt.api.results import Results
    from ramgt.errors import InputError, Problem, RunError
    from ramgt.interim.results import DataCheck
    from ramgt.stats import (
        Summary,
        fit,
        generalized_test,
        likelihood_test,
        limits_of_agreement,
        robust_test,
        z_test,
        zou_limits,
    )

__all__ = [
    "DataCheck",
    "InputError",
    "Problem",
    "Results",
    "RunError",
    "Summary",
    "WrittenProtocol",
    "WrittenReport",
    "__version__",
    "analyze",
    "check",
    "fit",
    "generalized_test",
    "likelihood_test",
    "limits_of_agreement",
    "robust_test",
    "write_protocol",
    "write_report",
    "z_test",
    "zou_limits",
]

_HOMES = {
    **dict.fromkeys(["analyze", "check", "write_report", "WrittenReport"], "ramgt.api"),
    **dict.fromkeys(["InputError", "Problem", "RunError"], "ramgt.errors"),
    **dict.fromkeys(["write_protocol", "WrittenProtocol"], "ramgt.api.protocol"),
    "Results": "ramgt.api.results",
    "DataCheck": "ramgt.interim.results",
}

_moved.install()


def __getattr__(name: str) -> object:
    # Every workflow job imports this package, and most need no NumPy.
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, "ramgt.stats")), name)
    raise AttributeError(f"module 'ramgt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
