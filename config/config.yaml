# The studies that `snakemake --cores 2` runs. See README.md in this folder.
studies:
  - config/examples/bai-2019.yaml
  - config/examples/synthetic-pass.yaml
  - config/examples/synthetic-fail.yaml
  - config/examples/synthetic-pivotal.yaml
out: results
