"""The worked example of the hardest bus, as sentences, equations and tables."""
