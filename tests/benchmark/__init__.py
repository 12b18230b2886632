"""Measures the program beside its peers. tests/bench runs it; docs/performance.md explains it."""
