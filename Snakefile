from snakemake.utils import min_version

min_version("9.27")


if not config.keys() & {"studies", "simulation", "protocols", "checks"}:

    configfile: "config/config.yaml"


include: "workflow/rules/studies.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/test.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/publish.smk"
include: "workflow/rules/protocol.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/simulate.smk"


rule all:
    default_target: True
    input:
        RUN.targets,
        [f"{OUT}/{name}-plan/analysis-plan.pdf" for name in PROTOCOLS],
        [f"{OUT}/{name}-queries.xlsx" for name in CHECKS],
        SIMULATION.receipt if "simulation" in config else [],
