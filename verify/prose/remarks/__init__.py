"""The grammar of remarks: sentences that motivate, explain or give credit, and hold no relation.

A remark gives no fact. The question is whether it could take one away, so a phrase's value is its traits.
No rule lets a remark say what a sign or a symbol is: only a topic can be identified with something, or be
the subject of a passive. A `calm` remark cannot limit or withdraw what stands above it either. A `loose`
one might, and is harmless only where nothing has been stipulated.
"""
