rule figures:
    """Draws the figures."""
    input:
        pairs=RUN.file("ingest", "pairs.csv"),
        results=RUN.file("test", "results.json"),
    output:
        figures=report(
            directory(RUN.pattern("figures", "figures")),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="{study}",
            labels={"figure": "{name}"},
        ),
        checksums=RUN.pattern("figures", "checksums.json"),
    log:
        RUN.log("figures"),
    threads: RUN.figure_threads
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        command=RUN.command("figures"),
        captions=captions,
    shell:
        STAGE
