"""A formula's text to a syntax tree, and back."""
