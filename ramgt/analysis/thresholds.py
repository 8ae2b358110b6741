"""The fixed thresholds of the analysis, in one place for the report's methods to quote."""

OUTLIER_SDS = 3
MOST_OUTLIERS_LISTED = 100

MOST_SUBJECTS_DESCRIBED = 10_000
"""One by one. summary.json has each subject's count and mean however many there are."""

FEWEST_SUBJECTS_IN_SUBGROUP = 3
MOST_SUBGROUP_LEVELS = 200
FEWEST_SUBJECTS_IN_COHORT = 2
FEWEST_SUBJECTS_FOR_ITA = 5

CHECK_LEVEL = 0.01
"""Four checks at this level trouble about one clean study in thirty."""
SMALLEST_CORRELATION = 0.1
UNUSUAL_CORRELATION = 0.9
"""Plateaus give less, and are flagged only where the second opinion disagrees."""
SMALLEST_SKEWNESS = 0.3
SMALLEST_TREND = 0.25
"""The change in bias across the reference values, in SDs of the differences."""

BOOTSTRAP_DRAWS = 9_999
FEWEST_SUBJECTS_TO_RESAMPLE = 5
MOST_SUBJECTS_TO_RESAMPLE = 2_000
MOST_SUBJECTS_LEFT_OUT = 300
EXTREME_SUBJECTS_LEFT_OUT = 10
"""From each end, in a study with more subjects than MOST_SUBJECTS_LEFT_OUT."""

DARK_ITA, LIGHT_ITA = -30, 30
FEWEST_SUBJECTS_AT_ITA_ENDS = 2
"""At or below DARK_ITA, and again at or above LIGHT_ITA, for the ITA contrast to be assessed."""

MANY_MISSING_PERCENT = 5
MANY_LOST_PERCENT = 10
"""Of the samples, lost for want of a reference or a recording."""
UNEVEN_MISSING_LEVEL = 0.001
UNEVEN_MISSING_RATIO = 2
"""A decade or cohort stands out when its missing rate is so many times that of the rest."""

FEWEST_PAIRS_FOR_CONCERN = 5
"""In a decade, cohort or subgroup whose Arms is above the margin."""
FEWEST_SUBJECTS_IN_CELL = 5
"""The same, in one decade of one cohort."""
THIN_DECADE_PERCENT = 5

GROWING_SCATTER_LEVEL = 0.005
GROWING_SCATTER_RATIO = 1.5
"""Of the SD at the highest reference to that at the lowest."""

FEWEST_SUBJECTS_FOR_ROBUST_CONCERN = 60
"""With fewer, the robust test has too little power for its failure to mean much."""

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

MOST_GROUPS_POOLED = 30
POOLING_LEVEL = 0.025
"""For each of the two tests, so that alike groups raise a concern in at most 1 study in 20."""

ERRORS_ABOVE_MARGIN = 0.5
ERRORS_ABOVE_MARGIN_IN_CELL = 1.5
NEAR_MARGIN = 1.02
"""A part is above the margin when its Arms exceeds this many margins by so many errors."""
FAR_ABOVE_MARGIN = 1.33
"""In margins. Beyond this it is above the margin however few subjects it has."""

PIGMENT_LEVEL = 0.015
SMALLEST_PIGMENT_BIAS = 0.4
"""In margins, and half as much again within one band."""
SCANT_SHARE_OF_BAND = 1 / 3
"""Of the pairs that a skin group would have in a band, by its share of the subjects."""
FEW_CARRY_BAND = 0.5
"""Of the subjects, each weighted by its pairs."""
FEW_CARRY_THIRD = 0.2
MOST_CARRY_THIRD = 4
"""A third of a range rests on few subjects with no more than this share, and this number."""
NEARLY_ALL_REACH = 0.85
"""Of the other subjects, who reach a third of the range that the darkest group does not."""
MANY_OMITTED_PERCENT = 10
"""Of the subjects, left out of an endpoint on pigment; or twice as many of one skin group."""
CONFOUNDED_PERCENT = 85
"""Of a skin group at certain sites, and of the subjects there who are of that group."""

COPIED_CORRELATION = 0.99
COPIED_PAIRS_PERCENT = 90
MOST_PAIRS_COMPARED = 20_000
MANY_REPEATS_PERCENT = 25
"""Of the pairs, repeating another of the subject in both readings. Chance gives about 5."""
MANY_DUPLICATES_PERCENT = 2
"""The same, for rows that repeat the sample's number too."""
MANY_REPEATED_REFERENCES_PERCENT = 40
MOST_DRAWS_OF_A_SUBJECT = 60
"""With more pairs than this, equal readings are common by chance."""
ALIKE_LEVEL = 0.001
FINEST_SD = 0.1
"""In default margins. Repeat runs of one blood sample differ about as much."""
FEWEST_IN_PILE = 8
FEWEST_SUBJECTS_IN_PILE = 3
PILE_TIMES = 1.5
"""As many readings as any of the next three values has; twice that, unless they err inwards."""
