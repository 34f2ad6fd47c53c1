"""CP-SAT models. What they return is a solver's word until a proof backs it."""
