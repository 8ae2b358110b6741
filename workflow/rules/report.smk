rule report:
    """Writes the report as PDF, HTML and Word, and its tables as CSV."""
    input:
        pairs=current(rules.ingest.output.pairs),
        record=current(rules.ingest.output.record),
        results=current(rules.test.output.results),
        figures=current(rules.figures.output.figures),
    output:
        pdf=WORK + "/{study}/report-{key}/report.pdf",
        html=WORK + "/{study}/report-{key}/report.html",
        docx=WORK + "/{study}/report-{key}/report.docx",
        tables=directory(WORK + "/{study}/report-{key}/tables"),
        checksums=WORK + "/{study}/report-{key}/checksums.json",
    log:
        WORK + "/{study}/report-{key}.log",
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline report {params.job:q} {threads} {log:q}"
