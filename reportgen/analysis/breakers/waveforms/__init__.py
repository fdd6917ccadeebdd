"""Fault currents against time."""
