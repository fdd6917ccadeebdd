"""The automatic one-line diagram: a folded trunk with laterals for a feeder, rows of bus bars for a plant."""
