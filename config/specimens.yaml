# What a lab calls its kinds of sample. Each is a regular expression, searched for in any case.
heading: '^(?:(?:sample|specimen|blood)(?:type|source|kind|site|origin)|specimen|probentyp|probenart)$'
arterial: '^(?:art|a)$|\bart(?:eri\w*)?\b|\babg\b'
other_blood: '\bven(?:ous|ös|oes|eux|osa?)?\b|\bvbg\b|[ck]apill'
not_blood: '\bqc|quality control|calib'
perhaps_not_blood: 'control|kontroll|\bcal\b|\bblank|proficiency' # only in a column of such kinds
