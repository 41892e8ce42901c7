"""Measurements of Milkrun; docs/benchmarks.md says how to run each."""
