rule ingest:
    """Reads the data files into pairs, and records what became of every row."""
    input:
        # Their dates are ignored, because the key holds a hash of their content.
        data=ancient(RUN.data_files),
    output:
        pairs=WORK + "/{study}/ingest-{key}/pairs.csv",
        record=WORK + "/{study}/ingest-{key}/intake.json",
        checksums=WORK + "/{study}/ingest-{key}/checksums.json",
    log:
        WORK + "/{study}/ingest-{key}.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline ingest {params.job:q} {threads} {log:q}"
