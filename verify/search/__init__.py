"""Finds proofs. Not trusted."""
