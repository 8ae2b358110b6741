"""Takes the pictures of docs/app.md, from synthetic data: python -m tests.app.make_pictures"""

import tempfile
from pathlib import Path

from PIL import Image

from tests.app.driving import chromium, fill, go, messy_workbook, new_tab, press, running_app

PICTURES = Path(__file__).resolve().parents[2] / "docs" / "pictures"


def take(page, name, once_shown, element=None):
    page.get_by_text(once_shown).first.wait_for()
    page.wait_for_timeout(1500)
    page.evaluate("document.activeElement.blur(); window.scrollTo(0, 0)")
    path = PICTURES / f"app-{name}.png"
    area = {"full_page": True, "clip": element.bounding_box()} if element else {}
    page.screenshot(path=path, **area)
    Image.open(path).convert("RGB").quantize(256, dither=Image.Dither.NONE).save(
        path, optimize=True
    )


def walk_through(page, workbook):
    page.get_by_label("Choose files").set_input_files(workbook)
    press(page, "Read this sheet")
    page.get_by_label("Role of Finger probe").select_option("device")
    take(page, "files", "The last row is")

    go(page, "Problems")
    page.get_by_text("3 problems").wait_for()
    fill(page, "Reason for leaving out", "Illegible on the form")
    press(page, "Leave out row 9")
    take(page, "problems", "2 problems")
    press(page, "as no reading")

    go(page, "Plan")
    page.get_by_label("Standard", exact=True).select_option("fda-2013")
    page.get_by_label("Test that decides").select_option("generalized")
    page.get_by_label("The data are made up").check()
    take(page, "plan", "The plan in force")

    go(page, "Report")
    press(page, "Write the report")
    take(page, "report", "Download the PDF")

    press(page, "Audit it")
    press(page, "70")
    page.locator("#pairs button").nth(2).click()
    page.get_by_text("Verified.").wait_for()
    take(page, "tracing", "The cells behind", page.locator("section", has_text="Trace a number"))


def main():
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        workbook = messy_workbook(Path(scratch, "desaturation.xlsx"))
        with running_app(Path(scratch, "studies")) as address:
            walk_through(new_tab(browser, address), workbook)


if __name__ == "__main__":
    main()
