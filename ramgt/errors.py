"""The failures that a user sees as a message rather than a traceback."""

MAX_PROBLEMS_SHOWN = 20


class InputError(ValueError):
    """Bad input (exit status 2). Each problem names its place, its cause and its cure."""

    def __init__(self, *problems: str, total: int | None = None) -> None:
        self.problems = problems[:MAX_PROBLEMS_SHOWN]
        unshown = (total or len(problems)) - len(self.problems)
        more = [f"... and {unshown} more."] if unshown > 0 else []
        super().__init__("\n".join([*self.problems, *more]))


class RunError(RuntimeError):
    """A check or the run itself failed for a known reason (exit status 1)."""
