"""A module for each kind of element: its impedances, its power and its ratings."""
