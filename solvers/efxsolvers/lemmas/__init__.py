"""The paper's lemmas on decycling, U0, U1 and U2, put to Z3 over uninterpreted monotone valuations."""
