"""Instances, valuations and allocations: immutable and exact."""
