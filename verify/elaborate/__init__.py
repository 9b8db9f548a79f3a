"""Syntax trees to typed terms, by the kinds of their symbols and the definitions in scope."""
