"""Does to a page's state what a browser would."""

import html
import json
import re
import uuid
from concurrent.futures import wait

from ramgt.app.actions import perform
from ramgt.app.background import Background
from ramgt.app.folder import Folder
from ramgt.app.frame import drawing
from ramgt.app.history import History
from ramgt.app.page import Page
from ramgt.app.transfers import upload_folder
from tests.pipeline.helpers import write_study


class AllOpen(dict):
    def get(self, key, default=None):
        return True


def blank_page(root):
    folder = Folder(root, root / ".scratch")
    return Page(folder, Background(), History(folder))


def now(page, **view):
    """The same tab at a later request."""
    return page.as_told({"choices": page.choices, "drafts": page.drafts, **view})


def do(page, action, tab="", revision=None, **arguments):
    message = json.loads(json.dumps({"do": action, **arguments}))
    answer = perform(now(page, tab=tab, revision=revision), message)
    changes = page.choices | answer.get("go", {})
    page.choices = {name: str(value) for name, value in changes.items() if value is not None}
    return answer


def opened(page, settings, **files):
    for name, text in files.items():
        (page.folder.root / f"{name}.csv").write_text(text)
    page.choices = {"study": "study.yaml"}
    return write_study(page.folder.root, "study", settings)


def drop(page, contents):
    batch = uuid.uuid4().hex
    for name, text in contents.items():
        path = upload_folder(page.folder, batch) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return do(page, "uploaded", batch=batch)


def drawn(page, step, is_unfolded=False, **choices):
    """The step's HTML, once nothing is being worked out any more."""
    for _ in range(4):
        fresh = now(page)
        fresh.choices |= {"step": step, **{name: str(one) for name, one in choices.items()}}
        fresh.folds = AllOpen() if is_unfolded else {}
        before = set(page.background.answers)
        main = drawing(fresh)["main"]
        assert "That did not work" not in main
        waiting = [one for one in page.background.answers.values() if not one.done()]
        if not waiting and before == set(page.background.answers):
            return main
        wait(waiting)
    raise AssertionError("the page does not come to rest")


def text_of(main):
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", main)).split())


def press(page, step, label):
    buttons = re.findall(r'<button data-action="([^"]+)"[^>]*>([^<]+)', main := drawn(page, step))
    found = [action for action, text in buttons if label in html.unescape(text)]
    assert found, text_of(main)
    action = json.loads(html.unescape(found[0]))
    return do(page, action.pop("do"), **action)


def results(page):
    return now(page).analysis().result()
