rule summarise:
    """Reduces the pairs to counts, means and sums of squares."""
    input:
        pairs=RUN.file("ingest", "pairs.csv"),
    output:
        summary=RUN.pattern("summarise", "summary.json"),
        checksums=RUN.pattern("summarise", "checksums.json"),
    log:
        RUN.log("summarise"),
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        command=RUN.command("summarise"),
    shell:
        STAGE
