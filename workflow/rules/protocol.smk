# Active for the study files under `protocols` in the config. Their data need not exist.

from ramgt.pipeline.side_jobs import files_named, read_by_plan

try:
    PROTOCOLS = files_named(config, "protocols", OUT)
except InputError as error:
    raise WorkflowError(str(error)) from None

if PROTOCOLS:

    rule protocol:
        """Writes the statistical analysis plan as PDF and Word."""
        input:
            study=lambda wildcards: str(PROTOCOLS[wildcards.name]),
            others=lambda wildcards: read_by_plan(PROTOCOLS[wildcards.name]),
        output:
            pdf=f"{OUT}/{{name}}-plan/analysis-plan.pdf",
            docx=f"{OUT}/{{name}}-plan/analysis-plan.docx",
        log:
            RUN.path("protocols", "{name}.log"),
        resources:
            mem_mb=2000,
            runtime=10,
        shell:
            PYTHON + ' -m ramgt protocol {input.study:q} --out "$(dirname -- {output.pdf:q})"'
            " 2>&1 | tee {log:q}"
