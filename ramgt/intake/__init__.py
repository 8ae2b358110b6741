"""From files to cells to pairs, each pair with its origin and its fate."""

from ramgt.intake.read import read_intake
from ramgt.intake.record import Intake, IntakeRecord
from ramgt.intake.store import load_intake, write_intake

__all__ = ["Intake", "IntakeRecord", "load_intake", "read_intake", "write_intake"]
