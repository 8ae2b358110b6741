rule test:
    """Computes every number of the report."""
    input:
        pairs=RUN.file("ingest", "pairs.csv"),
        summary=RUN.file("summarise", "summary.json"),
    output:
        results=RUN.pattern("test", "results.json"),
        checksums=RUN.pattern("test", "checksums.json"),
    log:
        RUN.log("test"),
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        command=RUN.command("test"),
    shell:
        STAGE
