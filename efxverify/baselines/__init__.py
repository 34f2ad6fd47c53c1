"""Maximin shares and optimal Nash welfare, each with the evidence that the checker needs."""
