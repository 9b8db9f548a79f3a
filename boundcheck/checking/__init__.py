"""Shows what a check found: on a terminal, as JSON, to an editor, and as tests."""
