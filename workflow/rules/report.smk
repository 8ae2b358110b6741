rule report:
    """Sets the report as HTML and PDF, and its tables as CSV."""
    input:
        pairs=RUN.file("ingest", "pairs.csv"),
        results=RUN.file("test", "results.json"),
        figures=RUN.file("figures", "checksums.json"),
    output:
        pdf=RUN.pattern("report", "report.pdf"),
        html=RUN.pattern("report", "report.html"),
        checksums=RUN.pattern("report", "checksums.json"),
    log:
        RUN.log("report"),
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        command=RUN.command("report"),
    shell:
        STAGE
