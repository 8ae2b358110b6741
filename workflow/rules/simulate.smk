# Active when the config has a `simulation` key. The target is `simulation`.

if "simulation" in config:
    from snakemake.exceptions import WorkflowError

    from ramgt.errors import InputError
    from ramgt.simulation.jobs import Jobs

    try:
        SIMULATION = Jobs(config)
    except InputError as error:
        raise WorkflowError(str(error)) from None
    if workflow.is_main_process and not RUN.is_dry_run:
        SIMULATION.forget_what_is_damaged()

    localrules:
        simulation,

    rule simulate_scenario:
        """Runs every test on the simulated studies of one scenario."""
        output:
            SIMULATION.path("{scenario}"),
        log:
            SIMULATION.path("{scenario}", "log"),
        wildcard_constraints:
            scenario="[0-9a-f]+",
        resources:
            mem_mb=1000,
            runtime=SIMULATION.minutes,
        params:
            command=SIMULATION.scenario_command,
        shell:
            "{params.command:q} {output:q} > {log:q} 2>&1"

    rule simulation:
        """Gathers the scenarios into a JSON document, a CSV file and a PDF."""
        input:
            SIMULATION.outcome_files,
        output:
            SIMULATION.receipt,
        log:
            f"{SIMULATION.receipt}.log",
        resources:
            mem_mb=2000,
            runtime=20,
        params:
            command=SIMULATION.publish_command,
        shell:
            "{params.command:q} {output:q} > {log:q} 2>&1"
