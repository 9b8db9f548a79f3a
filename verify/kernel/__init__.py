"""Checks proofs. Trusted."""
