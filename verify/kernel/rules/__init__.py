"""The rules of proof. Trusted.

A rule turns a goal into premises that together imply it, or raises `Refused`. That holds whatever its
arguments are, so the search that chooses them needs no trust. In the docstrings, `G` is the goal's gap.

The examples run in tests/verify/kernel/test_examples.py. `goal(claim, *assumptions)` makes a goal, and `show`
prints a rule's premises for it. `x` and `y` are real, `k` (of the symbol `K`) and `n` are integers, `u` is a
sequence, `d(t)` is part of draw t, and `sum_of` and `up_to_n` run over k from 1 to n.
"""
