from snakemake.utils import min_version

min_version("9.27")


if "studies" not in config and "simulation" not in config:

    configfile: "config/config.yaml"


include: "workflow/rules/studies.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/test.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/publish.smk"
include: "workflow/rules/simulate.smk"


rule all:
    default_target: True
    input:
        RUN.targets,
        SIMULATION.receipt if "simulation" in config else [],
