"""Divide indivisible goods fairly, and prove it."""
