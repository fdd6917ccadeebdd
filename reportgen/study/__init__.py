"""Reads YAML, CSV and XLSX into a frozen, validated `Study` in SI units."""
