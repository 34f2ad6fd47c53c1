"""Mutation testing of the algorithm and the checker. See README.md in this folder."""
