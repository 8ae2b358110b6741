rule summarise:
    """Reduces the pairs to counts, means and sums of squares."""
    input:
        pairs=current(rules.ingest.output.pairs),
        record=current(rules.ingest.output.record),
    output:
        summary=f"{WORK}/{{study}}/summarise-{{key}}/summary.json",
        checksums=f"{WORK}/{{study}}/summarise-{{key}}/checksums.json",
    log:
        f"{WORK}/{{study}}/summarise-{{key}}.log",
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline summarise {params.job:q} {threads} {log:q}"
        " pairs={input.pairs:q} summary={output.summary:q}"
