"""The tables of the coordination chapter."""
