"""The columns that the claims add to pairs.csv."""

CONDITION = "condition"
MAIN_CONDITION = "main_condition"
"""True for the pairs of the condition that the main analysis is about."""
SHARED_SAMPLE = "shared_sample"
"""The same number on every device's pair with one sample."""
LOG_REFERENCE = "log_reference"
REFERENCE_PREFIX = "reference:"
"""Goes before the heading of each part of a weighted reference."""
ORDER_IN_TIME = "order_in_time"
"""With `trend`, where the samples have times: their rank, from 1."""
POOL_PREFIX = "pool:"
PULSE_PREFIX = "pulse:"
"""Goes before the heading of a device's pulse rate."""
PULSE_REFERENCE = "pulse_reference"
PULSE_LEFT_OUT = "pulse_left_out"
"""Why the row gives no pair of pulse rates: one of the three below, `not_selected`, or empty."""
PULSE_EXCLUDED = "excluded"
PULSE_REPEATED = "repeated"
PULSE_WITHOUT_SUBJECT = "no_subject"


def holds_numbers(column: str) -> bool:
    is_pulse = column == PULSE_REFERENCE or column.startswith(PULSE_PREFIX)
    is_part = column.startswith(REFERENCE_PREFIX)
    return is_pulse or is_part or column in (SHARED_SAMPLE, LOG_REFERENCE, ORDER_IN_TIME)
