# Snakemake reads this by itself when it is run in a clone.
nolock: true # the workflow takes its own lock, which a killed run does not leave behind
rerun-incomplete: true
keep-going: true # one bad study does not stop the others
scheduler: greedy # starts no solver
