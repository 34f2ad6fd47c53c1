"""Optimal Nash welfare for additive rows."""
