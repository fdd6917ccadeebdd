"""Fault networks and currents by IEC 60909."""
