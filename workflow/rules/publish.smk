# Snakemake deletes a job's outputs before it runs, so the result folder is no rule's output.
# The output is a receipt, which is withdrawn at load when the folder no longer matches it.
rule publish:
    """Puts the finished result folder in the place of the last one."""
    input:
        [RUN.file(stage, "checksums.json") for stage in STAGES],
    output:
        receipt=RUN.receipt,
    log:
        RUN.path("studies", "{study}", "publish.log"),
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    params:
        command=RUN.command("publish"),
    shell:
        STAGE


rule reports:
    """Every study's result folder."""
    input:
        RUN.receipts,
    localrule: True


rule index:
    """Lists the verdicts in index.html and index.csv."""
    input:
        RUN.receipts,
    output:
        touch(RUN.indexed),
    log:
        RUN.path("index.log"),
    localrule: True
    resources:
        mem_mb=500,
        runtime=5,
    params:
        command=RUN.index_command,
    shell:
        "{params.command:q} 2>&1 | tee {log:q}"


rule refuse:
    """Fails the run for the studies that did not pass validation, once the others are done."""
    input:
        RUN.receipts,
    output:
        RUN.refusal,
    log:
        RUN.path("refused.log"),
    localrule: True
    params:
        problems=lambda wildcards: RUN.refusals,
    shell:
        "printf '%s\\n' {params.problems:q} > {log:q}; exit 2"
