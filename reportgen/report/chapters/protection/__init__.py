"""The coordination chapter."""
