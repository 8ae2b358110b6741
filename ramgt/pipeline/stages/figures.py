"""Results and pairs -> figures/."""

from ramgt import fonts
from ramgt.analysis.results import Results
from ramgt.archive.folders import building
from ramgt.figures import draw_figures
from ramgt.intake import load_intake
from ramgt.pipeline.job import Job
from ramgt.pipeline.snapshot import copied_study


def run(job: Job, threads: int) -> None:
    results = Results.read(job.file("results"))
    intake = load_intake(job.file("pairs").parent)
    study = copied_study(job)
    added = [study.folder / name for name in study.settings.report.fonts]
    output = job.output("figures")
    with building(output.parent) as folder, fonts.added(added):
        draw_figures(results, intake.pairs, folder / output.name, workers=threads, logs=intake.logs)
