"""Check the proofs in a LaTeX paper, rederive its constants, and attack its guarantees."""
