"""Descripción del sistema: the one-line diagram, the input data and the assumptions."""
