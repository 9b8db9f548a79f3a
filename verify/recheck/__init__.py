"""Saves proofs as JSON, and replays such a file through the kernel, with no LaTeX reader and no search."""
