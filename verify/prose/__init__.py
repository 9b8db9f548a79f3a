"""The English of statements and settings: one lexicon and one grammar of what is understood."""
