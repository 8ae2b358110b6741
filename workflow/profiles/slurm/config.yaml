# For `ramgt report --slurm`, or `snakemake --profile workflow/profiles/slurm` in a clone.
# Copy this folder to set your own account, partition or limits; see docs/clusters.md.
executor: slurm
jobs: 50
latency-wait: 60 # seconds for a file written on a node to show on the submitting host
slurm-init-seconds-before-status-checks: 10 # the stages take seconds, not hours

# default-resources:
#   slurm_account: my-account
#   slurm_partition: short

# Memory in MB and time in minutes: ample for a study of the FDA draft's size.
set-resources:
  ingest: {mem_mb: 2000, runtime: 10}
  summarise: {mem_mb: 1000, runtime: 10}
  test: {mem_mb: 2000, runtime: 20}
  figures: {mem_mb: 2000, runtime: 20}
  report: {mem_mb: 2000, runtime: 20}
set-threads:
  figures: 1
