"""LaTeX files to claims, proofs and formulas, each with its place."""
