"""A paper's spec: its schema, loading it, and drafting one."""
