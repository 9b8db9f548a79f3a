"""Normal form, rules, proof search and the solver."""
