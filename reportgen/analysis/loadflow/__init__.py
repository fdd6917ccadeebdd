"""Balanced load flow."""
