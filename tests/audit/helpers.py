"""Result folders to examine, and the edits that a forger would make to them."""

import json
import re
from pathlib import Path

import docx
import pikepdf
from PIL import Image

from ramgt.archive.hashing import hash_file, list_files
from ramgt.archive.manifest import fingerprint
from tests.pipeline.helpers import AWKWARD_NAME, finished_run

FORMAT_1 = Path(__file__).parent / "format-1"
RELEASED = Path(__file__).parent / "released"


def released():
    """As the releases wrote them. They are never changed."""
    return [FORMAT_1, *sorted(RELEASED.glob("*/*"))]


def real_folder():
    """As `ramgt report` wrote it. Other tests share it, so edit a copy."""
    return finished_run()[0] / "results" / AWKWARD_NAME


def edit_json(path, change):
    content = json.loads(path.read_bytes())
    change(content)
    path.write_text(json.dumps(content))


def reseal(folder, code=None, **versions):
    """Brings the manifest up to date with the files."""
    manifest = json.loads((folder / "manifest.json").read_bytes())
    names = [n for n in list_files(folder) if n != "manifest.json" and not n.startswith("logs/")]
    hashes = {name: hash_file(folder / name) for name in names}
    manifest["inputs"] = {n: sha256 for n, sha256 in hashes.items() if n.startswith("inputs/")}
    manifest["outputs"] = {n: sha256 for n, sha256 in hashes.items() if n not in manifest["inputs"]}
    manifest["versions"] |= versions
    manifest["code"] = code or manifest["code"]
    manifest["fingerprint"] = fingerprint(
        manifest["study"], manifest["inputs"], hashes.get("results.json", ""), manifest["versions"]
    )
    (folder / "manifest.json").write_text(json.dumps(manifest))


def falsify(path):
    """Changes one thing that the file says, and leaves it a valid file of its kind."""
    _FALSIFIERS[path.suffix](path)


def _change_a_digit(text, start=0):
    found = re.compile(r"\d").search(text, start)
    return f"{text[: found.start()]}{(int(found[0]) + 3) % 9 + 1}{text[found.end() :]}"


def _falsify_json(path):
    text = path.read_text()
    count = re.search(r'"(pairs|comparison)": \d', text)
    path.write_text(_change_a_digit(text, count.start() if count else 0))


def _falsify_csv(path):
    header, first, *others = path.read_text().splitlines()
    first = _change_a_digit(first) if re.search(r"\d", first) else f"{first}x"
    path.write_text("\n".join([header, first, *others, ""]))


def _falsify_html(path):
    text = path.read_text()
    path.write_text(_change_a_digit(text, re.search(r'class="verdict.*?<b>\d', text, re.S).end()))


def _falsify_svg(path):
    text = path.read_text()
    path.write_text(re.sub(r">[^<>]+</text>", ">9.99</text>", text, count=1))


def _falsify_png(path):
    picture = Image.open(path).convert("RGBA")
    picture.paste("red", (50, 50, 56, 56))
    picture.save(path, compress_level=1)


def _falsify_pdf(path):
    """Takes the longest run of text off page one, and leaves the footer."""
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        steps = pikepdf.parse_content_stream(pdf.pages[0])
        texts = [index for index, step in enumerate(steps) if str(step.operator) == "TJ"]
        del steps[max(texts, key=lambda index: len(steps[index].operands[0].unparse()))]
        pdf.pages[0].Contents = pdf.make_stream(pikepdf.unparse_content_stream(steps))
        pdf.save(path)


def _falsify_word(path):
    document = docx.Document(path)
    document.tables[0].cell(1, 1).text = "9.99"
    document.save(path)


_FALSIFIERS = {
    ".json": _falsify_json,
    ".csv": _falsify_csv,
    ".html": _falsify_html,
    ".svg": _falsify_svg,
    ".png": _falsify_png,
    ".pdf": _falsify_pdf,
    ".docx": _falsify_word,
}
