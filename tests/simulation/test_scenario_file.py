import pytest

from ramgt.errors import InputError
from ramgt.simulation.scenario_file import load_simulation, shipped_scenarios

GOOD = "subjects: 10, pairs: 5, mu: 1, sd_between: 2, sd_within: 2"


def load(tmp_path, text, **overrides):
    path = tmp_path / "mine.yaml"
    path.write_text(text)
    return load_simulation(str(path), **overrides)


@pytest.mark.parametrize("name", shipped_scenarios())
def test_the_shipped_files_make_the_scenarios_that_the_docs_count(name):
    counts = {
        "departures": 24,
        "example": 4,
        "lifelike": 30,
        "likelihood": 310,
        "paper": 166,
        "robust": 256,
        "savings": 10,
    }
    assert len({scenario for _, scenario in load_simulation(name).scenarios}) == counts[name]


def test_lists_make_a_grid_and_shares_make_the_parameters(tmp_path):
    text = """
    runs: 500
    scenarios:
      - {subjects: [3, 5], counts: [9, 2], rho: [3, 2], variance_share: 0.75, within_share: 0.2}
    """
    scenarios = [s for _, s in load(tmp_path, text, seed=7).scenarios]
    assert [s.design for s in scenarios[::2]] == [((2, 1), (9, 2)), ((2, 2), (9, 3))]
    assert [s.is_null for s in scenarios] == [True, False] * 2
    truth = scenarios[1].truth
    assert (truth.mu, truth.sd_between**2, truth.sd_within**2) == pytest.approx((1, 2.4, 0.6))
    assert (scenarios[0].runs, scenarios[0].seed) == (500, 7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("runs: 100", "nothing to simulate"),
        (f"rnus: 5\nscenarios: [{{{GOOD}}}]", "line 1, rnus: unknown key. Did you mean 'runs'"),
        (f"scenarios: [{{{GOOD}, margn: 3}}]", "Did you mean 'margin'"),
        (f"scenarios: [{{{GOOD}, margin: -3}}]", r"scenarios\[1\].margin"),
        (f"scenarios: [{{{GOOD}, rho: 3}}]", "either mu, sd_between and sd_within, or rho"),
        (f"scenarios: [{{{GOOD}, counts: [2, 3]}}]", "either `pairs`"),
        (f"scenarios: [{{{GOOD}, departure: skew}}]", "is not a choice"),
        (f"scenarios: [{{{GOOD}, departure: t_errors, strength: 2}}]", "between 2 and"),
        (f"scenarios: [{{{GOOD}, strength: 2}}]", "needs a `departure`"),
        ("scenarios: [{pairs: 5, mu: 1, sd_between: 1, sd_within: 1}]", "give `subjects`"),
        ("scenarios: [{counts: [2, 2], mu: 1, sd_between: 0, sd_within: 0}]", "no variance"),
        ("reproduce: paper\nalpha: 0.1", "sets alpha itself"),
    ],
)
def test_a_bad_file_is_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


def test_a_bad_name_or_override_is_explained():
    with pytest.raises(InputError, match="Did you mean 'paper'"):
        load_simulation("papers")
    with pytest.raises(InputError, match="runs: found 0"):
        load_simulation("paper", runs=0)
