"""Impedancias: line constants, per-unit bases, element and Thevenin impedances, and the network's matrices."""
