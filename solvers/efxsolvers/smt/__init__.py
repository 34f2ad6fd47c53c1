"""Z3 looks for a violation of the three charity conditions."""
