"""Formats results as a memoria técnica. It never calculates."""
