"""Result folders to examine, and the edits that a forger would make to them."""

import json
from pathlib import Path

from ramgt.archive.hashing import hash_file, list_files
from ramgt.archive.manifest import fingerprint

FORMAT_1 = Path(__file__).parent / "format-1"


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
