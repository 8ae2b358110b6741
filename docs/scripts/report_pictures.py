"""Draws docs/report.png and docs/page-one.png from real reports of synthetic data.

Run it as `python docs/scripts/report_pictures.py` after a change to the report's look.
"""

import dataclasses
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pypdfium2
import yaml
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

DOCS = Path(__file__).resolve().parents[1]
EXAMPLES = DOCS.parent / "config" / "examples"
NAME = "synthetic-pivotal"
MARKED = (
    "Not met: ",
    "Not met (skin pigment)",
    "Concern.",
    "Design criteria",
    "The root mean square",
    "Table 1.",
    "Figure 1.",
    "Standard.",
    "Assumptions.",
    "Analysis fingerprint",
)
"""The words at which the numbers of docs/report.md stand, in order."""


def report_of(study: Path, out: Path) -> pypdfium2.PdfDocument:
    subprocess.run([sys.executable, "-m", "ramgt", "report", study, "--out", out], check=True)
    return pypdfium2.PdfDocument((out / NAME / "report.pdf").read_bytes())


def flawed_study(folder: Path) -> Path:
    """The complete example, with a sensor that reads high on dark skin, or not at all."""
    generator = runpy.run_path(str(EXAMPLES / "generate.py"))
    recipe = dataclasses.replace(generator["RECIPES"][NAME], bias_per_100_degrees=1.35)
    generator["write_study"](recipe, data := folder / f"{NAME}.csv")
    table = pd.read_csv(data)
    table.loc[(table["MST"] >= 8) & (table["Sample"] == 21), "SpO2"] = None
    table.to_csv(data, index=False)
    settings = yaml.safe_load((EXAMPLES / f"{NAME}.yaml").read_bytes())
    settings["report"] = {"narrative": settings["report"]["narrative"]}
    (study := folder / f"{NAME}.yaml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    return study


def annotated(page: pypdfium2.PdfPage, scale: float = 1.7) -> Image.Image:
    picture, text = page.render(scale=scale).to_pil(), page.get_textpage()
    pen, font = ImageDraw.Draw(picture), ImageFont.truetype(findfont("DejaVu Sans:bold"), 14)
    for number, words in enumerate(MARKED, start=1):
        found = text.search(words, match_case=True).get_next()
        assert found, f"page one no longer says {words!r}"
        _, bottom, _, top = text.get_charbox(found[0])
        centre = 44 * scale, (page.get_height() - (bottom + top) / 2) * scale
        pen.circle(centre, 12, fill="#0072b2")
        pen.text(centre, str(number), font=font, fill="white", anchor="mm")
    return picture


def side_by_side(report: pypdfium2.PdfDocument) -> Image.Image:
    texts = [page.get_textpage().get_text_range() for page in report]
    chosen = [0] + [
        next(index for index, text in enumerate(texts) if caption in text)
        for caption in ("Differential bias (%)", "Bland–Altman plot.")
    ]
    pages = [report[index].render(scale=1.1).to_pil() for index in chosen]
    width, height = pages[0].size
    sheet = Image.new("RGB", (len(pages) * (width + 8) + 8, height + 16), "#c8ccd2")
    for position, page in enumerate(pages):
        sheet.paste(page, (8 + position * (width + 8), 8))
    return sheet


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pictures = {
            "report.png": side_by_side(report_of(EXAMPLES / f"{NAME}.yaml", folder / "complete")),
            "page-one.png": annotated(report_of(flawed_study(folder), folder / "flawed")[0]),
        }
    for file, picture in pictures.items():
        picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(DOCS / file, optimize=True)
