"""Maximin shares of one additive row."""
