"""A template from someone else's folder reaches data and formatting functions, and nothing else."""

import pickle
import types

import jinja2
import pytest
from markupsafe import Markup

from ramgt.errors import InputError
from ramgt.report import render, sandbox
from ramgt.report.context import report_context
from tests.report.helpers import PROVENANCE, printed, with_template

PLAIN = (type(None), bool, int, float, str, Markup)
CONTAINERS = (tuple, frozenset, sandbox.ReadOnlyList, sandbox.ReadOnlyDict)
JINJAS_OWN = set(jinja2.defaults.DEFAULT_NAMESPACE)


def reachable(environment, roots):
    """Every object that attributes and items lead to, under the sandbox's own rules."""
    seen, waiting = {}, list(roots)
    while waiting:
        found = waiting.pop()
        if id(found) in seen:
            continue
        seen[id(found)] = found
        if type(found) in PLAIN:
            continue
        if isinstance(found, CONTAINERS):
            waiting += [*found, *(found.values() if isinstance(found, dict) else [])]
        for name in (name for name in dir(found) if name[0] != "_"):
            value = environment.getattr(found, name)
            if not isinstance(value, jinja2.Undefined | types.BuiltinMethodType):
                waiting.append(value)
    return list(seen.values())


def test_everything_in_reach_is_data_or_a_listed_function(passing, paper_folder, monkeypatch):
    given, new_context = [], jinja2.environment.new_context

    def watched(environment, *arguments):
        context = new_context(environment, *arguments)
        if context.name in ("report.html", "macros.html"):
            given.append((environment, context.get_all()))
        return context

    monkeypatch.setattr(jinja2.environment, "new_context", watched)
    context = report_context(
        passing.study, passing.results, passing.pairs, paper_folder / "figures", PROVENANCE
    )
    render.render_document("report.html", context)
    roots = [v for _, names in given for name, v in names.items() if name not in JINJAS_OWN]
    found = reachable(given[0][0], roots)
    assert len(found) > 2000
    macros = (jinja2.environment.TemplateModule, jinja2.runtime.Macro)
    data = [item for item in found if not (callable(item) or isinstance(item, macros))]
    others = {type(item) for item in data if not isinstance(item, CONTAINERS)} - set(PLAIN)
    assert others == {sandbox.Record}
    functions = {repr(item) for item in found if callable(item) and not isinstance(item, macros)}
    assert functions == {f"{name}()" for row in sandbox.FUNCTIONS.values() for name in row.split()}


def test_what_is_not_data_is_never_handed_over(tmp_path):
    for thing in (tmp_path, open, sandbox.Record):
        with pytest.raises(TypeError, match="plain data"):
            sandbox.Copier().plain({"thing": [thing]})


@pytest.mark.parametrize(
    "text",
    [
        "{{ results.parse_file('FILE', allow_pickle=true) }}",
        "{{ names.Results.parse_file('FILE', allow_pickle=true) }}",
        "{{ gallery.catalogue.read('FILE') }}",
        "{{ names.each_comparison(results)[0].results.parse_file('FILE') }}",
        "{{ numbers.math }}",
        "{{ numbers.count._function }}",
        "{{ results.comparisons.pop() }}",
        "{{ provenance.inputs.clear() }}",
        "{{ doc.caption({'name': '../x', 'caption': ''}) }}",
    ],
)
def test_a_template_cannot_read_write_or_change(text, passing, paper_folder, tmp_path):
    (tmp_path / "x.pkl").write_bytes(pickle.dumps(passing.results.model_dump()))
    text = text.replace("FILE", str(tmp_path / "x.pkl"))
    with pytest.raises(InputError, match="the template cannot be used"):
        printed(with_template(passing, tmp_path, "sections/methods.html", text), paper_folder)


def test_a_template_keeps_its_own_lists_and_the_released_names(passing, words_of, tmp_path):
    text = (
        "{% set own = [] %}{% set _ = own.append(results.confidence_level) %}"
        "{% for key, _ in options.narrative %}{% endfor %}"
        "Ours: {{ own }} {{ results['study'] }} "
        "{{ first.deciding.ci.high == first.deciding.ci[1] }} "
        "{{ words.verdict_line(results, results.comparisons[0]) }}"
    )
    report = words_of(with_template(passing, tmp_path, "sections/methods.html", text))
    assert "Ours: [0.9] synthetic-pass True SpO2 against SaO2: " in report
