rule ingest:
    """Reads the data files that the study names into pairs, and records each row's fate."""
    input:
        # Their dates are ignored, because the key holds a hash of their content.
        data=ancient(RUN.data_files),
        study=ancient(RUN.study_file),
    output:
        pairs=f"{WORK}/{{study}}/ingest-{{key}}/pairs.csv",
        record=f"{WORK}/{{study}}/ingest-{{key}}/intake.json",
        checksums=f"{WORK}/{{study}}/ingest-{{key}}/checksums.json",
    log:
        f"{WORK}/{{study}}/ingest-{{key}}.log",
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=RUN.job,
    shell:
        PYTHON + " -m ramgt.pipeline ingest {params.job:q} {threads} {log:q}"
        " study={input.study:q} pairs={output.pairs:q}"
