rule test:
    """Computes every number of the report."""
    input:
        pairs=current(rules.ingest.output.pairs),
        record=current(rules.ingest.output.record),
        summary=current(rules.summarise.output.summary),
    output:
        results=f"{WORK}/{{study}}/test-{{key}}/results.json",
        checksums=f"{WORK}/{{study}}/test-{{key}}/checksums.json",
    log:
        f"{WORK}/{{study}}/test-{{key}}.log",
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline test {params.job:q} {threads} {log:q}"
        " pairs={input.pairs:q} summary={input.summary:q} results={output.results:q}"
