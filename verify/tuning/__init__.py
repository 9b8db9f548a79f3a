"""Minimise a bound over a learning rate, and compare what comes out with what a paper states."""
