"""The guesses that go into a draft spec."""
