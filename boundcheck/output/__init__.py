"""Shows results: on a terminal, as JSON, to an editor, and as tests."""
