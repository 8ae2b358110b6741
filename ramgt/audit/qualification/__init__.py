"""Evidence that this installation computes what it should, for a quality department."""

from ramgt.audit.qualification.claims import claim_requirements
from ramgt.audit.qualification.file_formats import file_format_requirements
from ramgt.audit.qualification.laboratory import laboratory_requirements
from ramgt.audit.qualification.raw_file import raw_file_requirements, workflow_requirement
from ramgt.audit.qualification.reference import reference_requirements
from ramgt.audit.qualification.requirements import Requirement
from ramgt.audit.qualification.robust import robust_requirement
from ramgt.audit.qualification.skin_tones import skin_tone_requirements
from ramgt.audit.qualification.study_kinds import study_kind_requirements
from ramgt.audit.qualification.xport_files import xport_requirement


def run_all() -> list[Requirement]:
    return [
        *reference_requirements(),
        robust_requirement(),
        *raw_file_requirements(),
        *file_format_requirements(),
        *laboratory_requirements(),
        *skin_tone_requirements(),
        *claim_requirements(),
        *study_kind_requirements(),
        xport_requirement(),
        workflow_requirement(),
    ]
