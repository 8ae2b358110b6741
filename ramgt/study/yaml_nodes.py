"""Parses YAML 1.1 into nodes, within limits, so that no huge or endless file stalls a run."""

import functools
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML, events, tokens
from ruamel.yaml.composer import ComposerError
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.reader import Reader

from ramgt.errors import InputError

MAX_ALIASES = 100
MAX_VALUES = 200_000
MAX_DEPTH = 20

_ANCHOR = re.compile(r"[A-Za-z0-9_-]+")
_TIGHT_ANCHOR = re.compile(r"[&*][\w-]+(?=[:?\u2028\u2029])")
_TIGHT_KEY = re.compile(r":[,\[\]{}]")
_VERSION = re.compile(r"\A((?:\s|#.*+)*+%YAML +)1\.\d+")


class _Reader(Reader):
    forward = Reader.forward_1_1  # in which Unicode's separators also end a line


@functools.lru_cache(maxsize=8)  # a run reads its study and its standard several times
def parse_documents(name: str, text: str) -> list[Node]:
    """Raises YAMLError, or InputError beyond a limit. The nodes must not be changed."""
    if len(text) > MAX_VALUES:
        # The parser in C finds a file too large at once. It reads some others differently.
        with suppress(YAMLError):
            _compose(name, YAML(typ="base").parse(text))
    try:
        return _compose(name, _parser().parse(_as_version_1_1(text)))
    except InputError:
        raise
    except (AssertionError, OverflowError, ValueError):  # what the library raises for these two
        raise InputError(
            f"{name}: a \\U escape names no character, or a %YAML line names no version. "
            "Write paths with / or in single quotes."
        ) from None


def too_large(name: str) -> InputError:
    return InputError(
        f"{name} expands to more than {MAX_VALUES:,} values or {MAX_DEPTH} levels. "
        "Write it without aliases, and put readings in a data file."
    )


def _parser() -> YAML:
    parser = YAML(typ="base", pure=True)
    parser.version, parser.Reader = (1, 1), _Reader
    return parser


def _as_version_1_1(text: str) -> str:
    """In `*alias: value` and `{key:}` the colon ends the name. The parser needs a space there."""
    text = _VERSION.sub(r"\g<1>1.1", text)
    if ends := [found.end() for found in _TIGHT_ANCHOR.finditer(text)]:
        # Those inside a text or a comment are no anchors, and get no space.
        kinds = tokens.AnchorToken, tokens.AliasToken
        real = {one.end_mark.index for one in _tokens(_spaced(text, ends)) if type(one) in kinds}
        text = _spaced(text, [end for added, end in enumerate(ends) if end + added in real])
    ends, brackets = [], 0
    for token in _tokens(text) if _TIGHT_KEY.search(text) else ():
        brackets += (token.id in ("[", "{")) - (token.id in ("]", "}"))
        if brackets and _TIGHT_KEY.match(text, token.end_mark.index - 1):
            ends.append(token.end_mark.index)
    return _spaced(text, ends)


def _tokens(text: str) -> Iterator[Any]:
    with suppress(YAMLError):  # the parser meets the same fault, and reports it
        yield from _parser().scan(text)


def _spaced(text: str, places: list[int]) -> str:
    return " ".join(text[start:end] for start, end in pairwise([0, *places, len(text)]))


def _compose(name: str, stream: Iterable[Any]) -> list[Node]:
    documents = SequenceNode(None, [])
    parents: list[Node] = [documents]
    anchors: dict[str, Node] = {}
    aliases = values = 0
    for event in stream:
        if isinstance(event, events.DocumentStartEvent):
            anchors = {}
        elif isinstance(event, events.CollectionEndEvent):
            if isinstance(closed := parents.pop(), MappingNode):
                closed.value = list(zip(closed.value[::2], closed.value[1::2], strict=True))
        elif isinstance(event, events.NodeEvent):
            node, siblings = _node(event, anchors), parents[-1].value
            values += isinstance(parents[-1], SequenceNode) or len(siblings) % 2 == 1
            aliases += isinstance(event, events.AliasEvent)
            siblings.append(node)
            if isinstance(event, events.CollectionStartEvent):
                parents.append(node)
        if aliases > MAX_ALIASES:
            raise InputError(f"{name} has more than {MAX_ALIASES} aliases. Write the values out.")
        if len(parents) - 1 > MAX_DEPTH:
            raise InputError(f"{name} is nested more than {MAX_DEPTH} deep. Check its brackets.")
        if values > MAX_VALUES:
            raise too_large(name)
    return list(documents.value)


def _node(event: Any, anchors: dict[str, Node]) -> Node:
    anchor, mark = event.anchor, event.start_mark
    if isinstance(event, events.AliasEvent):
        if anchor not in anchors:
            raise ComposerError(problem=f"found undefined alias {anchor!r}", problem_mark=mark)
        return anchors[anchor]
    node: Node
    if isinstance(event, events.ScalarEvent):
        node = ScalarNode(None, event.value, mark, style=event.style)
    elif isinstance(event, events.SequenceStartEvent):
        node = SequenceNode(None, [], mark)
    else:
        node = MappingNode(None, [], mark)
    if anchor is not None:
        # Text such as `&Co. Ltd` would otherwise lose its first word.
        if anchor in anchors or not _ANCHOR.fullmatch(anchor):
            kind = "duplicate" if anchor in anchors else "invalid"
            raise ComposerError(problem=f"found {kind} anchor {anchor!r}", problem_mark=mark)
        anchors[anchor] = node
    return node
