"""Results and pairs -> figures/."""

from ramgt.analysis.results import Results
from ramgt.archive.folders import building
from ramgt.figures import draw_figures
from ramgt.intake import load_intake
from ramgt.pipeline.job import Job


def run(job: Job, threads: int) -> None:
    results = Results.read(job.folder("test") / "results.json")
    intake = load_intake(job.folder("ingest"))
    with building(job.folder("figures")) as folder:
        (folder / "figures").mkdir()
        draw_figures(results, intake.pairs, folder / "figures", workers=threads, logs=intake.logs)
