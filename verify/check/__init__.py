"""The verdicts on a paper, or on one formula."""
