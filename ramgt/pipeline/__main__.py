"""Runs one stage of one study: python -m ramgt.pipeline STAGE JOB THREADS LOG NAME=PATH...

The rules of the workflow call this with their inputs and outputs. It is no interface for users.
"""

import os
import sys

from ramgt.pipeline.handover import hand_over

status = hand_over(sys.argv[1:])
if status is None:
    from ramgt.pipeline import worker

    worker.prepare_process()
    status = worker.run_command(*sys.argv[1:])
os._exit(status)  # every file is closed, and unloading the libraries takes long
