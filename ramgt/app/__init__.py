"""The browser page. It edits an ordinary study file and calls `ramgt.api`; it computes nothing."""
