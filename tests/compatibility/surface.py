"""Lists what a release offers to programs: python -m tests.compatibility.surface > FILE.json"""

import ast
import importlib
import inspect
import json
from pathlib import Path

import ramgt


def parameters(target):
    """Each parameter as 'name', with a star if it is keyword-only and '=' if it has a default."""
    if fields := getattr(target, "model_fields", None):
        return [f"*{name}{'' if field.is_required() else '='}" for name, field in fields.items()]
    try:
        signature = inspect.signature(target)
    except (TypeError, ValueError):
        return []
    marks = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**"}
    return [
        f"{marks.get(p.kind.name, '')}{p.name}{'' if p.default is p.empty else '='}"
        for p in signature.parameters.values()
    ]


def _public_names(body):
    for node in body:
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        names = [getattr(node, "name", None), *(getattr(t, "id", None) for t in targets)]
        yield from ((name, node) for name in names if name and not name.startswith("_"))


def _surface_of(module, path):
    found = dict.fromkeys(getattr(module, "__all__", []))
    for name, node in _public_names(ast.parse(path.read_bytes()).body):
        target = getattr(module, name)
        is_defined = isinstance(node, ast.FunctionDef | ast.ClassDef)
        found[name] = parameters(target) if is_defined else None
        for member, inner in _public_names(node.body if isinstance(node, ast.ClassDef) else []):
            if isinstance(inner, ast.FunctionDef):
                method = getattr(target, member)
                found[f"{name}.{member}"] = parameters(method) if callable(method) else None
    return found


def surface():
    root = Path(ramgt.__file__).parent
    found = {}
    for path in sorted(root.rglob("*.py")):
        parts = path.relative_to(root.parent).with_suffix("").parts
        if parts[-1] != "__main__":
            name = ".".join(parts).removesuffix(".__init__")
            found[name] = _surface_of(importlib.import_module(name), path)
    return found


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(names)}" for name, names in surface().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
