"""Counterexample campaigns: deterministic tasks, whose results are stored as they finish."""
