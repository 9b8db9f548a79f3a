"""Concrete runs of the algorithm, and searches for the worst of them."""
