"""The tables of the breakers chapter."""
