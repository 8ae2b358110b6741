name: Oxygen saturation
unit: "%"
names: '\b(?:oxygen|o2|oxyha?emoglobin)[ -]sat|\br?s[a-z]{0,2}o2\b|^(?:(?:arterial|peripheral|functional|blood|tissue) )*saturation$'
told_by: 'sp ?[o0]2'
headings: 's[pa] ?[o0]2|\br?s[a-z]{0,2}o2|satura|s[aä]e?ttigung|\b(?:o2 ?)?sats?\b|o[xk]s?[iy]m[eè]t|pulse ?ox|co ?ox|o2 ?hb|hb ?o2'
other_headings: '\b(?:hr|pr|rr|[ds]?bp|map|bpm|ecg|ekg|rate|mm ?hg|kpa|kg|cm|mm|mg|ml|dl|m?mol|ahi|odi|sphb|t?hb|iron|p[a]?c?o2)\b|/l\b|/min|heart|pressure|stolic|cuff|temp|°|weight|glucose|transferrin|pulserate'
is_saturation: true
possible: [0, 105]
zero_is_missing: true
margin: 3.0
bands: [70, 80, 90, 100]
every_band_counts: true
unreached: {share: 0.2, least: 6} # saturation seldom reaches 100, however narrow the range
arterial_reference: true
pigment_bands: # those of FDA's 2025 draft, and for ITA that of ISO's 2026 edition too
  mst: [{low: 70, high: 85}, {low: 85, high: 100, include_low: false}]
  ita: [{low: 70, high: 85}, {low: 85, high: 100, include_low: false}, {low: 80, high: 90}]
