"""Files that may not be what they seem."""

CONCERNS = {
    "saturation_assumed": "No heading calls the readings a saturation, and only their values "
    "suggest it. State the `quantity`.",
    "reference_not_arterial": "Analysed rows are marked venous, capillary, control or "
    "calibration. Select the arterial ones with `only`.",
    "controls_as_subjects": "An analysed subject has an id such as QC 1.",
    "reference_copies_device": "Of ten or more pairs, at least 80% have equal readings; or all "
    "of a subject's ten or more pairs do.",
    "reference_reused": "One blood sample serves two pairs of a device.",
    "implausible_reference": "The bias of a saturation is beyond 10 points, so a column may be "
    "the wrong one.",
    "differences_without_sign": "None of ten or more given differences is negative, so they may "
    "be absolute values.",
    "devices_pooled": "A column names several devices, which were analysed as one. Name it as "
    "`device_id`.",
    "subject_may_number_rows": "The subject's column differs on every row, so it may number the "
    "samples and not the people.",
    "identical_files": "Two data files, or two subjects' logs, have the same content.",
    "summary_rows": "Rows that were analysed may be means or totals of the others. `not_data` or "
    "an exclusion sets them aside.",
    "readings_listed_as_missing": "`missing` lists cells that look like readings with an alarm's "
    "mark, so true readings may be lost.",
    "ids_spelled_differently": "Some ids match between tables or logs only by their number. "
    "`similar_ids: by_number` matches them.",
    "value_nearly_matches": "A cell nearly matches a value of `only`, `codes` or an exclusion's "
    "`where`, as Art does Arterial.",
    "samples_share_a_time": "Samples of one subject have the same time, and so the same window "
    "of the log.",
    "time_unit_assumed": "The times of a log could be in another unit than the one that was "
    "assumed. Set `time_format`.",
}
"""By code, for the manual: what `findings.concern` raises."""

DOUBTS = {
    "decision_kept": "This release would choose another column, sheet, format or setting than "
    "the folder records.",
    "header_doubtful": "The header may be a row of data, or may have further rows.",
    "cells_doubtful": "A column that is read has a doubtful heading, overlong text, or formulas "
    "that were never calculated.",
    "ids_rounded": "A spreadsheet has rounded long ids, so several people may share one.",
    "ids_garbled": "One id is another in a different encoding, so one person may count as two.",
    "ids_at_several_sites": "One id seems to be different people at different sites or in "
    "different files.",
    "difference_assumed": "A column was taken as device minus reference, though two others look "
    "like the readings.",
    "reference_runs_unnamed": "Numbers beside the reference, with no heading, may be further "
    "runs of it.",
    "unit_differs": "A heading states another unit than the one in which its column was read.",
    "measurand_assumed": "The headings leave in doubt whether the device is a pulse or a tissue "
    "oximeter.",
    "standard_of_another_measurand": "The standard is for another kind of oximeter.",
    "reference_assumed": "SaO2 alone was taken as the reference of a tissue oximeter.",
    "several_tests": "The table of samples holds the results of several laboratory tests.",
    "log_holds_several": "A log holds several parameters or sensors, which were averaged together.",
    "clock_runs_backwards": "A log's clock runs backwards in a way that `backward_times` does "
    "not settle.",
}
"""What `findings.doubts` raises in a stored result folder, where a new study would stop."""
