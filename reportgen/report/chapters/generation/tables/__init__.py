"""The tables of the generation chapter."""
