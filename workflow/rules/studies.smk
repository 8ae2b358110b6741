# Validates the config and every study before anything runs.

import sys

from snakemake.exceptions import WorkflowError

from ramgt.errors import InputError
from ramgt.pipeline.options import asks_a_question
from ramgt.pipeline.snakefile import PYTHON, Run, captions

try:
    is_dry_run = workflow.output_settings.dryrun or asks_a_question(sys.argv[1:])
    RUN = Run(config, workflow.is_main_process, is_dry_run)
except InputError as error:
    raise WorkflowError(str(error)) from None

# Each stage writes to WORK/{study}/STAGE-{key}/, and `publish` gathers the files in OUT/{study}/.
# The key is a hash of the settings, files and code that the stage depends on, so any change to
# them changes the path. `current` fills in the key that a study has now. A command names the main
# file of each folder that it reads or writes, and the other files lie beside that one.
OUT = RUN.out  # results
WORK = RUN.path("studies")  # results/.ramgt/studies
current = RUN.current


report: "../report/workflow.rst"


onsuccess:
    RUN.finish(has_failed=False)


onerror:
    RUN.finish(has_failed=True)
