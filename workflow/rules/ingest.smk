rule ingest:
    """Reads the data files, and gives every row its fate."""
    output:
        pairs=RUN.pattern("ingest", "pairs.csv"),
        record=RUN.pattern("ingest", "intake.json"),
        checksums=RUN.pattern("ingest", "checksums.json"),
    log:
        RUN.log("ingest"),
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        command=RUN.command("ingest"),
    shell:
        STAGE
