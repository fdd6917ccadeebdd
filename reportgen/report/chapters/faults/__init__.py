"""Cortocircuito: maximum and minimum currents, contributions, the connection point, and other programs."""
