"""Our YAML against PyYAML, which the releases up to 0.2.0 read study files with."""

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from ramgt.errors import InputError
from ramgt.study import yaml_nodes
from ramgt.study.yaml_file import parse_yaml
from ramgt.study.yaml_writer import on_one_line, rewritten, to_yaml

SCALARS = [
    *("007", "1.10", "1e3", "0x1F", "0o7", "1_000", "no", "Null", "12:30", "2026-01-05", "=", "-"),
    *(
        "a:b",
        "a:",
        "a #b",
        "a#b",
        "?a",
        "a?b",
        ":a",
        "é😀",
        "http://x?y",
        "'it''s'",
        '"a\\tb"',
        "''",
    ),
    *('"a\u2028 b"', "a\x85  b", "!!int 007", "! x", "&x a", "&Co. Ltd", "*x", "%a", "@a", '"\\q"'),
    *("|\n  a\n\n  b\n", ">-\n  a\n  b\n", "a\n  b", "'a", "a\x07", "[a, b,]", "{a:b}", '{"a":b}'),
]
PLACES = ["k: %s\n", "k: [%s]\n", "k: {m: %s, n: 1}\n", "k: {%s: 1}\n", "k:\n- %s\n- c\n"]
WHOLE_FILES = [
    "a: &x {p: 1}\nb: *x\n",
    "a: &x k\n*x: v\nb: {*x: w}\n",
    "a: &x 1\nb: &x 2\n",
    "k: {a:, b:[1], c:{d: e}, f:}\n",
    "%YAML 1.2\n---\nk: [a?b]\n",
    "# A comment\n%YAML 1.3\n---\nk: 1\n...\n",
    "k: 1\u2028j: 2\r\nl: 3\rm: 4",
]


def by_pyyaml(node):
    if isinstance(node, yaml.ScalarNode):
        return node.value if node.value or node.style else None
    if isinstance(node, yaml.SequenceNode):
        return list(map(by_pyyaml, node.value))
    if not all(isinstance(key, yaml.ScalarNode) for key, _ in node.value):
        raise yaml.YAMLError
    return {key.value: by_pyyaml(value) for key, value in node.value}


def test_a_file_reads_as_it_always_did_or_is_refused_as_it_always_was():
    for text in [*(place % scalar for place in PLACES for scalar in SCALARS), *WHOLE_FILES]:
        try:
            expected = by_pyyaml(yaml.compose(text, yaml.BaseLoader))
        except yaml.YAMLError:
            with pytest.raises(InputError, match=r"^s, line \d"):
                parse_yaml("s", text)
        else:
            assert parse_yaml("s", text).content == expected, text


@pytest.mark.parametrize("text", ['k: "C:\\UFFFFFFFF"', 'k: "\\U00110000"', "k: 1\n%YAML 1.7\n---"])
def test_what_the_library_trips_over_is_bad_input(text):
    with pytest.raises(InputError, match="names no character"):
        parse_yaml("s", text)


@pytest.mark.parametrize(
    "text", ["k: [" + "1," * 200_001 + "]", "k:\n" + "- 1\n" * 200_001], ids=len
)
def test_too_many_values_are_refused_before_the_slow_parser_starts(text, monkeypatch):
    monkeypatch.delattr(yaml_nodes, "_parser")
    with pytest.raises(InputError, match="more than 200,000 values"):
        parse_yaml("s", text)


TEXTS = st.sampled_from([*SCALARS, "", "~", "null", " a", "a ", "---", "...", "- a"]) | st.text(
    max_size=5
)
KEYS = TEXTS.filter(lambda key: key != "<<")
VALUES = st.recursive(
    st.none() | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)
FILES = st.dictionaries(st.sampled_from("abc") | KEYS, VALUES, min_size=1, max_size=3)


@settings(max_examples=60)
@given(FILES, FILES)
def test_what_is_written_reads_back(first, second):
    assert parse_yaml("s", to_yaml(first)).content == first
    assert parse_yaml("s", f"k: {on_one_line(first)}").content == {"k": first}
    edited = rewritten(f"# Agreed\n{to_yaml(first)}", second)
    assert parse_yaml("s", edited).content == second and "# Agreed\n" in edited


COMMENTED = """\
# Locked on 5 January
seed: 007   # by the statistician
title: 'no'
alpha: null
# Who is left out
exclude:
  - {subject: S1, reason: Withdrew}   # by letter
  # The second visit
  - {subject: S2, reason: Cold}       # see the log
range: [70, 100]
# The end
"""


def test_an_edit_changes_its_own_lines_alone():
    content = parse_yaml("s", COMMENTED).content
    assert rewritten(COMMENTED, content) == COMMENTED
    assert rewritten(COMMENTED, content | {"seed": "008"}) == COMMENTED.replace("007", "008")
    fewer = {key: content[key] for key in ("seed", "title")} | {"exclude": content["exclude"][1:]}
    gone = ("alpha", "  - {subject: S1", "range")
    kept = [line for line in COMMENTED.splitlines() if not line.startswith(gone)]
    assert rewritten(COMMENTED, fewer).splitlines() == kept


def test_an_edit_does_not_reach_through_an_alias():
    text = "# Two sites\na: &same {margin: 3}\nb: *same\nc: {<<: *same, alpha: 0.1}\n"
    content = parse_yaml("s", text).content | {"b": {"margin": "2"}}
    edited = rewritten(text, content)
    assert parse_yaml("s", edited).content == content and edited.startswith("# Two sites\n")
