# Snakemake deletes a job's outputs before it runs the job. `update` prevents that, so a run that
# fails keeps the last good report. The job builds the whole new folder, then swaps it for the old.
rule publish:
    """Replaces the study's result folder with the newly built one."""
    input:
        pairs=current(rules.ingest.output.pairs),
        summary=current(rules.summarise.output.summary),
        results=current(rules.test.output.results),
        figures=current(rules.figures.output.figures),
        pdf=current(rules.report.output.pdf),
        outdated=RUN.outdated,
    output:
        update(f"{OUT}/{{study}}/report.pdf") if RUN.has_pdf_targets else RUN.receipt,
    log:
        f"{WORK}/{{study}}.log",
    wildcard_constraints:
        study=RUN.study_names,
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline publish {params.job:q} {threads} {log:q}"
        " pairs={input.pairs:q} summary={input.summary:q} results={input.results:q}"
        " figures={input.figures:q} pdf={input.pdf:q} published={output:q}"


rule reports:
    """Every study's result folder."""
    input:
        RUN.reports,
    localrule: True


rule index:
    """Lists the verdicts in index.html and index.csv."""
    input:
        RUN.reports,
    output:
        touch(RUN.indexed),
    log:
        RUN.path("index.log"),
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    params:
        command=RUN.index_command,
    shell:
        "{params.command:q} 2>&1 | tee {log:q}"


rule refuse:
    """Fails the run for the studies that did not pass validation, once the others are done."""
    input:
        RUN.reports,
    output:
        RUN.refusal,
    log:
        RUN.path("refused.log"),
    localrule: True
    params:
        problems=lambda wildcards: RUN.refusals,
    shell:
        "printf '%s\\n' {params.problems:q} > {log:q}; exit 2"
