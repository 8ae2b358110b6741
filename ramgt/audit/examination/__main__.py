"""python -m ramgt.audit.examination FOLDER SCRATCH ANSWER. Only `verify` calls this."""

import dataclasses
import json
import os
import sys
from pathlib import Path

from ramgt.pipeline.worker import prepare_process

prepare_process()

from ramgt.audit.examination.remaking import examine  # noqa: E402

folder, scratch, answer = map(Path, sys.argv[1:])
answer.write_text(json.dumps(dataclasses.asdict(examine(folder, scratch))), encoding="ascii")
os._exit(0)  # unloading the libraries takes long
