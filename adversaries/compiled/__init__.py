"""The machine code behind `adversaries.kernel`."""
