"""The rules of proof. Trusted.

A rule turns a goal into premises that together imply it, or raises `Refused`. That holds whatever its
arguments are, so the search that chooses them needs no trust. In the docstrings, `G` is the goal's gap.
"""
