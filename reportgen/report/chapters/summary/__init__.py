"""Resumen ejecutivo: the verdict, the extreme currents and the findings, on one page."""
