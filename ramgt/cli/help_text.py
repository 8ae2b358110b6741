"""--help in the usual form. Typer's own shows Python's types, such as <bool> and <list[Path]>."""

import inspect
from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

_VALUE_WORDS = {"path": "PATH", "int": "N", "float": "NUMBER"}


class PlainCommand(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [one for one in self.params if one.param_type_name == "argument"]
        names = (_name(one, ctx) if one.required else f"[{_name(one, ctx)}]" for one in arguments)
        return ["[OPTIONS]", *names]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter, {})


class PlainGroup(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        commands = [(name, _paragraphs(one)[0]) for name, one in self.commands.items()]
        _write_help(self, ctx, formatter, {"Commands": commands})


def _write_help(
    command: Any, ctx: Any, formatter: Any, first: dict[str, list[tuple[str, str]]]
) -> None:
    formatter.write_usage(ctx.command_path, " ".join(command.collect_usage_pieces(ctx)))
    for paragraph in _paragraphs(command):
        formatter.write_paragraph()
        formatter.write_text(paragraph)
    sections = defaultdict(list, first)
    for one in command.get_params(ctx):
        usual = "Arguments" if one.param_type_name == "argument" else "Options"
        if not getattr(one, "hidden", False):
            sections[getattr(one, "rich_help_panel", None) or usual].append(
                (_name(one, ctx), _text(one))
            )
    for title, rows in sections.items():
        with formatter.section(title):
            formatter.write_dl(rows)


def _paragraphs(command: Any) -> list[str]:
    return [" ".join(part.split()) for part in inspect.cleandoc(command.help or "").split("\n\n")]


def _name(parameter: Any, ctx: Any) -> str:
    if parameter.param_type_name == "argument":
        word = (parameter.metavar or parameter.name.upper()).removesuffix("...")
        return f"{word}..." if parameter.nargs == -1 else str(word)
    flags = ", ".join(sorted([*parameter.opts, *parameter.secondary_opts], key=len))
    if parameter.is_flag:
        return flags
    typers = parameter.get_help_record(ctx)[0].split()[-1].lower()  # such as "<path>"
    kinds = (word for kind, word in _VALUE_WORDS.items() if kind in typers)
    return f"{flags} {parameter.metavar or next(kinds, 'TEXT')}"


def _text(parameter: Any) -> str:
    shown = parameter.show_default
    default = shown if isinstance(shown, str) else parameter.default if shown else None
    has_default = default is not None and not isinstance(default, bool)
    return f"{parameter.help or ''}{f' Default: {default}.' if has_default else ''}"
