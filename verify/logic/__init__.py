"""Typed terms: what a formula means, for the prover and the evaluator alike."""
