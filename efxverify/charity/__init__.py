"""The algorithm of "A Little Charity Guarantees Almost Envy-Freeness", and its variants."""
