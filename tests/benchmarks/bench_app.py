"""How long the page's numbers take to follow a changed setting, in a real browser."""

import statistics
import tempfile
import time

from tests.app.driving import (
    NO_BROWSER,
    chromium,
    fill,
    find_chromium,
    go,
    new_tab,
    press,
    running_app,
)
from tests.benchmarks.timing import import_floor, show


def seconds_to_follow(page, margin):
    """From typing the margin to seeing the outcome under it."""
    go(page, "Plan")
    page.get_by_label("Margin").first.wait_for()
    start = time.perf_counter()
    fill(page, "Margin", margin)
    go(page, "Report")
    page.locator("#outcome", has_text=f"below {margin}%").wait_for()
    return time.perf_counter() - start


def run():
    if find_chromium() is None:
        print(f"The page is not measured: {NO_BROWSER}.")
        return
    floor = import_floor()
    with (
        tempfile.TemporaryDirectory() as folder,
        running_app(folder) as address,
        chromium() as browser,
    ):
        page = new_tab(browser, address)
        press(page, "Synthetic pivotal study")
        go(page, "Plan")
        page.get_by_label("Test that decides").select_option("generalized")
        first, *later = (seconds_to_follow(page, f"2.{digit}") for digit in range(1, 7))
    show("Page, 150 subjects: the first numbers", first / floor, "floors")
    seconds = statistics.median(later)
    show("Page, 150 subjects: numbers after a changed margin", seconds / floor, "floors", at_most=1)
    show("The same, in seconds", seconds, "s")


if __name__ == "__main__":
    run()
