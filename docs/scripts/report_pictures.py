"""Draws docs/report.png from the report of the complete synthetic example.

Run it as `python docs/scripts/report_pictures.py` after a change to the report's look.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image

DOCS = Path(__file__).resolve().parents[1]
STUDY = DOCS.parent / "config" / "examples" / "synthetic-pivotal.yaml"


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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([sys.executable, "-m", "ramgt", "report", STUDY, "--out", out], check=True)
        pdf = pypdfium2.PdfDocument(Path(out, STUDY.stem, "report.pdf").read_bytes())
    picture = side_by_side(pdf).quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(DOCS / "report.png", optimize=True)
