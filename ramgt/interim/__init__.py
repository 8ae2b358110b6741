"""While a study runs: queries of its data and the state of its enrolment, blind to accuracy."""
