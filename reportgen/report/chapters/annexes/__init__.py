"""Anexos: where the catalog data come from, the symbols, and what the report was made from."""
