"""The setting that a paper's own sentences give, and the part of it that is in scope for each claim."""
