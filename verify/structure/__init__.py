"""A document and its spec to the steps that must be proved, each with what is in scope for it."""
