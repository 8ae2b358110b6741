"""The flags that stand in for a study file's common settings."""

from pathlib import Path
from typing import Annotated, Any

import typer

_PANEL = "Study settings (override the study file)"


def _setting(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=_PANEL, show_default=False)


Subject = Annotated[str | None, _setting("The column of subject ids.", "COLUMN")]
Device = Annotated[list[str] | None, _setting("The device's column; repeat for several.", "COLUMN")]
Reference = Annotated[str | None, _setting("The reference's column.", "COLUMN")]
Margin = Annotated[float | None, _setting("Equivalence margin for Arms.", "NUMBER")]
Alpha = Annotated[float | None, _setting("One-sided level of the test.", "NUMBER")]
Standard = Annotated[str | None, _setting("A profile such as fda-2013, or your own file.", "NAME")]
Quantity = Annotated[str | None, _setting("What is measured, such as SpO2 or Glucose.", "NAME")]
Unit = Annotated[str | None, _setting("Its unit, such as % or mmol/L.", "UNIT")]


def overrides(device: list[str] | None, **flags: str | float | None) -> dict[str, Any]:
    """The flags that were given, as `load_study` takes them."""
    given: dict[str, Any] = {name: value for name, value in flags.items() if value is not None}
    if device:
        given["device"] = device[0] if len(device) == 1 else device
    named = {"name": given.pop("quantity", None), "unit": given.pop("unit", None)}
    if quantity := {key: text for key, text in named.items() if text is not None}:
        given["quantity"] = quantity
    # On the command line a path is relative to the current folder, not to the study file.
    if given.get("standard", "").casefold().endswith((".yaml", ".yml")):
        given["standard"] = str(Path(given["standard"]).absolute())
    return given
