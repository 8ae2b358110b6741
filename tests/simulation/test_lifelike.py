import numpy as np
import pytest

from ramgt.errors import InputError
from ramgt.simulation import lifelike
from ramgt.simulation.sampling import batches
from ramgt.simulation.scenario_file import load_simulation
from ramgt.stats.question import Question


def scenario(folder, entry):
    (folder / "own.yaml").write_text(f"runs: 1500\nscenarios: [{{{entry}}}]")
    return load_simulation(str(folder / "own.yaml")).scenarios[0][1]


@pytest.mark.parametrize("mix", lifelike.MIXES.values(), ids=lifelike.MIXES)
def test_other_subjects_have_the_stated_law(mix):
    shown, references = lifelike.draw_study(np.random.default_rng(5), 20_000, mix, 3)
    errors = (shown - references).reshape(20_000, -1)
    bias, _, within = lifelike.true_law(mix, 3)
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(3, rel=0.01)
    assert errors.mean() == pytest.approx(bias, abs=0.03)
    assert np.sqrt(errors.var(axis=1, ddof=1).mean()) == pytest.approx(within, rel=0.01)
    assert shown.max() == 100 and not (shown % 1).any()


def test_shared_errors_make_the_generalized_test_pass_too_often(tmp_path):
    """An independent simulation of this mix gave 0.176 in 4,000 runs."""
    own = scenario(tmp_path, "subjects: 12, pairs: 24, rho: 3, departure: lifelike_plateaus_own_sd")
    pvalues = [Question(3, (0.05,)).answer("generalized", one).pvalues for one in batches(own)]
    assert own.is_null
    assert np.mean(np.concatenate(pvalues) < 0.05) == pytest.approx(0.176, abs=0.035)


@pytest.mark.parametrize("keys", ["pairs: 20, rho: 3", "pairs: 24, rho: 3, within_share: 0.5"])
def test_a_mix_sets_its_own_design_and_shares(tmp_path, keys):
    with pytest.raises(InputError, match="give rho and `pairs: 24`"):
        scenario(tmp_path, f"subjects: 12, departure: lifelike_usual, {keys}")
