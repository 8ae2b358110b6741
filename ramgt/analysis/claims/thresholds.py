"""The fixed thresholds of the claims."""

HYPOXAEMIC_BELOW = 88
REASSURING_FROM = 92
"""Hypoxaemia is missed when the reference is below the first and the device shows this or more."""
MANY_MISSED_PERCENT = 5
FEWEST_MISSED_FOR_CONCERN = 3

MANY_SKIPPED_PERCENT = 3
FEWEST_SKIPPED = 5
"""Of the comparator's pairs that the device lacks, beyond those that the comparator lacks."""

FEWEST_SHARED_PERCENT = 80
FEWEST_SHARED_PERCENT_OF_DECADE = 50
"""Of the device's pairs, the share that the comparator must have too."""

FEW_SUBJECTS = 10
FEW_SUBJECTS_PERCENT = 75
"""A claim rests on few subjects when it has fewer than both of these, the second of the study's."""

UNCOVERED_PULSE_SHARE = 0.1
"""Of the stated range, at either end."""

MOST_GROUPS_POOLED = 30
POOLING_LEVEL = 0.025
"""For each of the two tests, so that alike groups raise a concern in at most 1 study in 20."""
