"""Exact values of terms in concrete worlds.

Nothing here shares code with the prover's normal form, so each can be tested against the other.
"""
