"""Starts `ramgt app` on loopback, and a headless Chromium to drive it."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

NO_BROWSER = "no browser: install Debian's chromium, or set RAMGT_CHROMIUM to a Chrome or Chromium"
_QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
SMALL_LAPTOP = {"width": 1280, "height": 720}
PATIENCE = int(os.environ.get("RAMGT_PATIENCE", 240_000))
"""Milliseconds. A busy machine takes long over a report."""


def find_chromium():
    names = [os.environ.get("RAMGT_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def running_app(folder, env=None):
    """Yields the address that the command printed."""
    command = [sys.executable, "-m", "ramgt", "app", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)


def new_tab(browser, address):
    page = browser.new_page()
    page.set_viewport_size(SMALL_LAPTOP)
    page.set_default_timeout(PATIENCE)
    page.requested, page.errors = [], []
    page.on("request", lambda request: page.requested.append(request.url))
    page.on("websocket", lambda socket: page.requested.append(socket.url))
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    page.on("console", lambda line: "Policy" in line.text and page.errors.append(line.text))
    page.goto(address)
    page.get_by_role("navigation").get_by_role("button").first.wait_for()
    return page


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def go(page, step):
    button = page.get_by_role("navigation").get_by_role("button", name=step)
    button.click()
    button.and_(page.locator("[aria-current]")).wait_for()


def fill(page, label, text):
    box = page.get_by_label(label).first
    box.fill(text)
    box.blur()


def unfold(page, title):
    page.locator("summary", has_text=title).first.click()


def saved(page):
    page.locator("#saved", has_text=re.compile("^Saved$")).wait_for()


def add_files(page, label, contents):
    files = [
        {"name": name, "mimeType": "", "buffer": text if isinstance(text, bytes) else text.encode()}
        for name, text in contents.items()
    ]
    page.get_by_label(label).set_input_files(files)


def downloaded(page, label, path):
    with page.expect_download() as download:
        page.get_by_role("link", name=label).click()
    download.value.save_as(path)
    return path


def messy_workbook(path):
    """Synthetic: a title above the header, an unusual heading, a typo and a code for no reading."""
    import openpyxl

    from tests.helpers import readings

    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Synthetic data, made up for a demonstration."])
    sheet = book.create_sheet("Readings")
    sheet.append(["Desaturation study (synthetic data)"])
    sheet.append([])
    sheet.append(["Subject", "Sample", "Finger probe", "SaO2", "Sex", "Comment"])
    for at, (subject, device, reference) in enumerate(readings().itertuples(index=False)):
        sex = "FM"[at // 12 % 2]
        sheet.append([subject, at % 12 + 1, round(device), reference, sex, None])
    sheet["C9"], sheet["C30"], sheet["C51"] = "8o", "probe off", "probe off"
    sheet["F5"] = "Cold hand"
    book.save(path)
    return path
