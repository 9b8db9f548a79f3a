"""Allocation algorithms as programs: from a paper's pseudocode, from a witness, or built in."""
