"""Call stacks sampled by a profiler: one module a format."""
