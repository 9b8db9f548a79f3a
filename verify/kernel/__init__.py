"""Checks proofs, and alone makes theorems. Trusted.

Read it in this order: `poly`, `normal`, `binders` and `translate` (the normal form); `facts` and `context`
(what a proof may use); `rules`; `smtlib` and `solver` (real arithmetic); `theorems`.
"""
