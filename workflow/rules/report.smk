rule report:
    """Writes the report as PDF, HTML and Word, and its tables as CSV."""
    input:
        pairs=current(rules.ingest.output.pairs),
        record=current(rules.ingest.output.record),
        results=current(rules.test.output.results),
        figures=current(rules.figures.output.figures),
    output:
        pdf=f"{WORK}/{{study}}/report-{{key}}/report.pdf",
        html=f"{WORK}/{{study}}/report-{{key}}/report.html",
        docx=f"{WORK}/{{study}}/report-{{key}}/report.docx",
        tables=directory(f"{WORK}/{{study}}/report-{{key}}/tables"),
        checksums=f"{WORK}/{{study}}/report-{{key}}/checksums.json",
    log:
        f"{WORK}/{{study}}/report-{{key}}.log",
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline report {params.job:q} {threads} {log:q}"
        " pairs={input.pairs:q} results={input.results:q} figures={input.figures:q}"
        " pdf={output.pdf:q}"
