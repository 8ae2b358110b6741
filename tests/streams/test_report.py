from ramgt.api.overview import overview_html
from ramgt.figures import draw_figures
from ramgt.pipeline.stage_keys import plan_study
from ramgt.report.words import describe
from tests.helpers import analysed_file
from tests.report.helpers import printed
from tests.streams.helpers import both, gases, log, paired


def test_the_report_states_the_rule_and_shows_profiles_and_shifts(tmp_path):
    files = {"gases.csv": gases(range(20, 180, 20))}
    intake = paired(tmp_path, files, {"name": "<b>Ear", "take": "median"})
    study = analysed_file(tmp_path / "study.yaml")
    draw_figures(study.results, study.pairs, tmp_path / "out" / "figures", logs=intake.logs)
    text = printed(study, tmp_path / "out").text
    for words in (
        "<b>Ear: The logs are 2 files with 401 rows",
        "the median of the readings in a window that starts 2 s before the time of the sample",
        "Arms against a shift of the window",
        "To check the clocks",
        "Desaturation profiles. Each sample is drawn",
        "The logs, and what became of their rows",
    ):
        assert words in text


def test_a_changed_log_is_read_again(tmp_path):
    def key():
        return plan_study(tmp_path / "study.yaml", {}, tmp_path / "results").keys["ingest"]

    paired(tmp_path)
    before = key()
    assert key() == before
    (tmp_path / "logs" / "P2.csv").write_text(log(cells={50: 99}))
    assert key() != before


def test_what_was_assumed_reaches_the_terminal_and_the_page(tmp_path):
    paired(tmp_path, both(log(form=str)) | {"gases.csv": gases(form=str)})
    results = analysed_file(tmp_path / "study.yaml").results
    assert "were taken as seconds" in describe(results)
    assert "were taken as seconds" in overview_html(results)
