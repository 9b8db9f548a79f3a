"""A run beside the paper's bounds and steps."""
