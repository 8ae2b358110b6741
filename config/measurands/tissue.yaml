name: Tissue oxygen saturation
unit: "%"
told_by: '\b(?:c?r[a-z]?s[a-z]?o2|s(?:ct|t|c|m|jv?|jb)o2|toi|tsi|nirs)(?![a-z])|cerebral|tissue|regional'
devices: '^(?:(?:left|right|[lr]) )?(?:c?rso2|sc?to2|toi|tsi)(?: (?:left|right|[lr]))? ?(?:[(\[]?%[)\]]?)?$'
headings: 's[a-z]{0,2} ?o2|satura'
is_saturation: true
possible: [0, 105]
zero_is_missing: true
margin: 3.0
margin_note: >-
  It is that of the tissue oximeter study of Bai et al. (2019), and comes from no standard.
band_width: 10
every_band_counts: true
unreached: {share: 0.2, least: 6}
usual_weights: {'\bs(?:jv?|jb|cv)o2|jugular': 0.7, '\bsa ?[o0]2|arterial': 0.3}
unfit_reference: 'sa ?[o0]2|arterial' # tissue holds mostly venous blood
follows_changes: true
