# Active for the study files under `checks` in the config.

from ramgt.pipeline.side_jobs import files_named, read_by_check

try:
    CHECKS = files_named(config, "checks", OUT)
except InputError as error:
    raise WorkflowError(str(error)) from None

if CHECKS:

    # Snakemake does not delete an `update` output, which may hold the site's answers.
    rule check:
        """Lists the data queries and the state of enrolment in a workbook. It shows no accuracy."""
        input:
            study=lambda wildcards: str(CHECKS[wildcards.name]),
            data=lambda wildcards: read_by_check(CHECKS[wildcards.name]),
        output:
            update(f"{OUT}/{{name}}-queries.xlsx"),
        log:
            RUN.path("checks", "{name}.log"),
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            PYTHON + " -m ramgt check {input.study:q} --out {output:q} 2>&1 | tee {log:q}"
