"""The study-file keys that say where the readings are and which of them count."""

from ramgt.study.base import Settings


class Quantity(Settings):
    name: str = "Oxygen saturation"
    unit: str = "%"

    @property
    def is_saturation(self) -> bool:
        return "saturation" in self.name.casefold() and self.unit == "%"


class SummaryData(Settings):
    counts: list[int]
    means: list[float]
    sse: float


class Columns(Settings):
    subject: str | None = None
    device: str | list[str] | None = None
    reference: str | None = None
    difference: str | None = None


class DataSettings(Settings):
    data: str | list[str] | None = None
    sheet: str | None = None
    columns: Columns = Columns()
    summary: SummaryData | None = None
    quantity: Quantity = Quantity()
    range: tuple[float, float] | None = None
    subgroups: list[str] = []
