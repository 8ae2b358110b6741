# Validates the config and every study before anything runs.

from snakemake.exceptions import WorkflowError

from ramgt.errors import InputError
from ramgt.pipeline.job import STAGES
from ramgt.pipeline.snakefile import Run, captions

try:
    RUN = Run(config, workflow.is_main_process)
except InputError as error:
    raise WorkflowError(str(error)) from None

STAGE = "PYTHONHASHSEED=0 {params.command:q} {log:q}"


report: "../report/workflow.rst"


onsuccess:
    RUN.finish(has_failed=False)


onerror:
    RUN.finish(has_failed=True)
