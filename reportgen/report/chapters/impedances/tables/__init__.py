"""The tables of the impedance chapter."""
