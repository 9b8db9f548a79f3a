"""The mathematics of a paper: reading it, proving it, and evaluating it."""
