"""One module a rule. Each has `run(job, threads)`, and imports only what it needs."""
