"""Breaker duties, selection and reactor sizing."""
