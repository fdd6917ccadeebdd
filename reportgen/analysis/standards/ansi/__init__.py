"""Fault networks and breaker duties by ANSI C37.010."""
