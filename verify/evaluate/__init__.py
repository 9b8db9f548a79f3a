"""Exact values of terms in concrete worlds, and the search for a world in which a claim is false.

Nothing here shares code with the prover's normal form, so each can be tested against the other.
"""
