rule figures:
    """Draws the figures."""
    input:
        pairs=current(rules.ingest.output.pairs),
        record=current(rules.ingest.output.record),
        results=current(rules.test.output.results),
    output:
        figures=report(
            directory(f"{WORK}/{{study}}/figures-{{key}}/figures"),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="{study}",
            labels={"figure": "{name}"},
        ),
        checksums=f"{WORK}/{{study}}/figures-{{key}}/checksums.json",
    log:
        f"{WORK}/{{study}}/figures-{{key}}.log",
    threads: RUN.figure_threads
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        job=RUN.job,
        captions=captions,
    shell:
        PYTHON + " -m ramgt.pipeline figures {params.job:q} {threads} {log:q}"
        " pairs={input.pairs:q} results={input.results:q} figures={output.figures:q}"
