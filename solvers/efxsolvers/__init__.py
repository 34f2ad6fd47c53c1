"""Solver models and proof searches behind efxverify: plain numbers in, results out. Not a public API."""
