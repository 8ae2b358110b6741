"""The study-file keys that change how the report looks, and no number in it."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from ramgt.study.base import Settings
from ramgt.study.file_settings import FileSettings

LONGEST_NAME = 300
"""Characters of the title, and of each fact on page one."""
LONGEST_NARRATIVE = 50_000
"""Characters of one narrative section: about twelve pages."""
LONGEST_WORD = 500
"""Characters without a space. Breaking such a word over lines takes quadratic time."""
MOST_TABLE_CELLS = 3_000
"""In one narrative section, counted by the bars between them."""


def _is_short(text: str) -> str:
    if len(text) > LONGEST_NAME:
        raise ValueError(
            f"this has {len(text):,} characters, and the limit is {LONGEST_NAME}. Shorten it; "
            "longer text belongs under report.narrative"
        )
    return text


def check_narrative(text: str) -> str:
    """Raises ValueError for a text beyond the limits."""
    if len(text) > LONGEST_NARRATIVE:
        raise ValueError(
            f"a narrative section may have {LONGEST_NARRATIVE:,} characters, and this has more. "
            "Shorten it, and submit the rest as a document of its own"
        )
    if (longest := max(map(len, text.split()), default=0)) > LONGEST_WORD:
        raise ValueError(
            f"{longest:,} characters stand together without a space, and the limit is "
            f"{LONGEST_WORD}. Remove them, or break them up; a narrative cannot embed a picture"
        )
    if text.count("|") > MOST_TABLE_CELLS:
        raise ValueError(
            f"the tables of a narrative section may have {MOST_TABLE_CELLS:,} cells, and these "
            "have more. Submit them as a document of their own"
        )
    return text


Name = Annotated[str, AfterValidator(_is_short)]
Prose = Annotated[str, AfterValidator(check_narrative)]


class Narrative(Settings):
    """Sections that only the sponsor can write: Markdown text, or the path of a .md file."""

    model_config = ConfigDict(str_max_length=None)

    device_configuration: Prose | None = None
    """The device, its sensors and its software, as they were tested."""
    apparatus: Prose | None = None
    """The reference instrument and the other equipment."""
    eligibility: Prose | None = None
    """The criteria for including and excluding subjects."""
    conditions: Prose | None = None
    """The conditions of the test, such as motion or low perfusion."""
    stability: Prose | None = None
    """How a plateau was judged to be stable."""
    desaturation_profile: Prose | None = None
    """The plateaus through which each subject was taken."""
    outliers: Prose | None = None
    """The sponsor's discussion of the outliers."""
    conclusion: Prose | None = None
    """The sponsor's conclusion, beside the one that is written from the numbers."""
    objective: Prose | None = None
    """Follows the objective that the report derives from the standard and the margin."""
    sites: Prose | None = None
    """The sites and their investigators."""
    dates: Prose | None = None
    """When the study began and ended."""
    ethics: Prose | None = None
    """The ethics committee and its decision, consent, and good clinical practice."""
    deviations: Prose | None = None
    """The deviations from the protocol. It introduces their table, or replaces it."""
    adverse_events: Prose | None = None
    """The adverse events. It introduces their table, or replaces it."""
    deficiencies: Prose | None = None
    """The device's deficiencies. It introduces their table, or replaces it."""
    discussion: Prose | None = None
    """The sponsor's discussion of the results."""


class SponsorTable(Settings):
    """A table that is printed as it is written. Its path alone will do."""

    data: str
    """A CSV file or a workbook, relative to the study file."""
    sheet: str | None = None
    """The workbook's sheet."""
    encoding: str | None = None
    """The encoding of a text file, such as cp1250."""
    delimiter: str | None = None
    """One character, or tab, space, comma or semicolon."""

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        FileSettings(**self.model_dump())
        return self


def _as_table(given: Any) -> Any:
    return {"data": given} if isinstance(given, str) else given


_Table = Annotated[
    SponsorTable, BeforeValidator(_as_table, json_schema_input_type=str | SponsorTable)
]
_Fonts = Annotated[
    list[str],
    BeforeValidator(
        lambda given: [given] if isinstance(given, str) else given,
        json_schema_input_type=str | list[str],
    ),
]


class Signatory(Settings):
    role: Name
    """The signatory's role, such as Statistician."""
    name: Name | None = None
    """The signatory's name, if it is to be printed."""


class StandardChecked(Settings):
    """The sponsor's statement that the profile's criteria were checked against the document."""

    by: Name
    """Who checked them."""
    date: Name
    """When, printed as written."""


class ReportOptions(Settings):
    sponsor: Name | None = None
    """The sponsor's name."""
    device: Name | None = None
    """The device's trade name or model."""
    protocol: Name | None = None
    """Protocol number."""
    document: Name | None = None
    """Document number."""
    revision: Name | None = None
    """The document's revision, printed as written."""
    date: Name | None = None
    """The report's date, printed as written. The clock is never used."""
    logo: str | None = None
    """A PNG or JPEG file of at most 25 million pixels, relative to the study file."""
    paper: Literal["letter", "a4"] = "letter"
    """The size of the pages."""
    templates: str | None = None
    """A folder whose files replace the shipped sections or stylesheet of the same name."""
    narrative: Narrative = Narrative()
    """The sections that only the sponsor can write.

    Each is Markdown (CommonMark, with tables), or the path of a .md file. HTML and images in it are
    printed as text. A section may have 50,000 characters, 500 without a space, and 3,000 cells of
    tables.
    """
    tables: dict[Name, _Table] = Field({}, max_length=30)
    """The sponsor's tables: adverse_events, deviations, deficiencies, or any title.

    Each is the path of a CSV file or a workbook with its headings on top, and is printed as text.
    It may have 14 columns, 10,000 cells, and 2,000 characters in a cell.
    """
    fonts: _Fonts = Field([], max_length=8)
    """TrueType or OpenType files, for characters that the shipped fonts lack.

    The shipped fonts cover Latin, Greek and Cyrillic among others, but not Chinese, Japanese or
    Korean. A character that they lack raises a warning, and prints as `[U+738B]`. These fonts serve
    the PDF and the figures, and are stored with the inputs. Word and a browser use their own.
    """
    signatures: list[Signatory] = []
    """The lines of the signature block."""
    standard_checked: StandardChecked | None = None
    """Printed in place of the notice that a profile is second-hand."""

    def files(self) -> list[str]:
        """The single files that these options name, relative to the study file."""
        texts = self.narrative.model_dump().values()
        tables = (table.data for table in self.tables.values())
        return [*filter(None, [self.logo]), *filter(is_markdown_path, texts), *tables, *self.fonts]


def is_markdown_path(text: str | None) -> bool:
    return text is not None and "\n" not in text and text.casefold().endswith(".md")


class ReportSettings(Settings):
    title: Name | None = None
    """The report's title. Default: the study's name."""
    report: ReportOptions = ReportOptions()
    """The sponsor's part of the report, and its look. None of it changes a number.

    The title, and each of `sponsor`, `device` and the like, may have 300 characters.
    """
    label: bool = False
    """Adds a page with the tables and the plot for the instructions for use.

    Each device under test gets one, with its sensor type, its subjects, its accuracy by band,
    condition and skin tone, and the error plot. Its ranges are those that were studied. Unless the
    outcome is clear, a box at the top says what is not met. Above 24 subjects the plot no longer
    tells subjects apart, and its caption says so.
    """
