"""What a report says of its own origin."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    fingerprint: str
    """A short hash of the analysis, for the footer."""
    inputs: dict[str, str]
    """File name -> SHA-256."""
    versions: dict[str, str]
