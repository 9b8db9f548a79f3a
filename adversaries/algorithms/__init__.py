"""Algorithms that play an instance: exactly, in compiled floats, or one request at a time."""
