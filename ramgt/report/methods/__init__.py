"""The Methods, which the report and the analysis plan share. They are written from a study's
settings and a `Scope`, in the present tense, and hold no result."""
