"""Draws the manual's pictures of the report, from the synthetic examples.

Run it as `python docs/scripts/report_pictures.py` after a change to the report's look.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps

DOCS = Path(__file__).resolve().parents[1]
EXAMPLES = DOCS.parent / "config" / "examples"


def side_by_side(report: pypdfium2.PdfDocument) -> Image.Image:
    texts = [page.get_textpage().get_text_range() for page in report]
    chosen = [0] + [
        next(index for index, text in enumerate(texts) if caption in text)
        for caption in ("The tests of Arms (%)", "Differential bias (%)")
    ]
    pages = [report[index].render(scale=1.1).to_pil() for index in chosen]
    width, height = pages[0].size
    sheet = Image.new("RGB", (len(pages) * (width + 8) + 8, height + 16), "#c8ccd2")
    for position, page in enumerate(pages):
        sheet.paste(page, (8 + position * (width + 8), 8))
    return sheet


def save(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(
        DOCS / name, optimize=True
    )


if __name__ == "__main__":
    studies = [EXAMPLES / "synthetic-pivotal.yaml", EXAMPLES / "lab-day" / "lab-day.yaml"]
    with tempfile.TemporaryDirectory() as out:
        subprocess.run(
            [sys.executable, "-m", "ramgt", "report", *studies, "--out", out], check=True
        )
        pdf = pypdfium2.PdfDocument(Path(out, "synthetic-pivotal", "report.pdf").read_bytes())
        profiles = Image.open(min(Path(out, "lab-day", "figures").glob("*profile*.png")))
        profiles.thumbnail((900, 1200))
        save(profiles, "pictures/profiles.png")
    save(side_by_side(pdf), "report.png")
    first = pdf[0].render(scale=1.4).to_pil()
    save(ImageOps.expand(first, 2, "#c8ccd2"), "pictures/page-one.png")
