"""Instances of the allocation problem, and their file formats."""
