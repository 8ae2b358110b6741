"""The study-file keys that change how the report looks, and no number in it."""

from typing import Literal

from ramgt.study.base import Settings


class Narrative(Settings):
    """Sections that only the sponsor can write: Markdown text, or the path of a .md file."""

    device_configuration: str | None = None
    apparatus: str | None = None
    eligibility: str | None = None
    conditions: str | None = None
    stability: str | None = None
    desaturation_profile: str | None = None
    outliers: str | None = None
    conclusion: str | None = None


class Signatory(Settings):
    role: str
    name: str | None = None


class ReportOptions(Settings):
    sponsor: str | None = None
    device: str | None = None
    """The device's trade name or model."""
    protocol: str | None = None
    """Protocol number."""
    document: str | None = None
    """Document number."""
    revision: str | None = None
    date: str | None = None
    """The report's date, printed as written. The clock is never used."""
    logo: str | None = None
    """A PNG or JPEG file, relative to the study file."""
    paper: Literal["letter", "a4"] = "letter"
    templates: str | None = None
    """A folder whose files replace the shipped sections or stylesheet of the same name."""
    narrative: Narrative = Narrative()
    signatures: list[Signatory] = []
    """The lines of the signature block."""

    def files(self) -> list[str]:
        """The single files that these options name, relative to the study file."""
        texts = self.narrative.model_dump().values()
        return [*filter(None, [self.logo]), *filter(is_markdown_path, texts)]


def is_markdown_path(text: str | None) -> bool:
    return text is not None and "\n" not in text and text.casefold().endswith(".md")


class ReportSettings(Settings):
    title: str | None = None
    """Default: the study's name."""
    report: ReportOptions = ReportOptions()
