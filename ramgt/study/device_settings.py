"""What the study file may say of one device, in place of what it says of all."""

from typing import Self

from pydantic import Field, model_validator

from ramgt.study.base import Settings


class Device(Settings):
    label: str | None = Field(None, min_length=1, max_length=120, coerce_numbers_to_str=True)
    """The name that is printed. Default: the heading."""
    sensor: str | None = None
    """Sensor type, where the standard's margin depends on it."""
    margin: float | None = Field(None, gt=1e-60, lt=1e60)
    """Equivalence margin for this device's Arms."""
    range: tuple[float, float] | None = None
    """The lowest and highest reference that count for this device."""
    ita: str | None = None
    """The column of the ITA at this sensor's site."""
    l_star: str | None = None
    """The column of L* at this sensor's site; with b_star it gives the ITA."""
    b_star: str | None = None
    """The column of b* at this sensor's site."""

    @property
    def skin_columns(self) -> dict[str, str]:
        """By role."""
        named = {"ita": self.ita, "l_star": self.l_star, "b_star": self.b_star}
        return {role: heading for role, heading in named.items() if heading}

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if self.range and self.range[0] >= self.range[1]:
            raise ValueError("give the lower end of range first, as in [70, 100]")
        if set(self.skin_columns) not in (set(), {"ita"}, {"l_star", "b_star"}):
            raise ValueError("give ita, or both l_star and b_star")
        return self


def device_key(name: str) -> str:
    """A device is found however its name is spaced or capitalised."""
    return "".join(name.casefold().split())
