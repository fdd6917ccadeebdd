"""Ejemplo de cálculo: one bus, from its data to its amperes."""
