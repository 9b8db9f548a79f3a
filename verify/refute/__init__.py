"""The search for values that meet all assumptions and make a claim false."""
