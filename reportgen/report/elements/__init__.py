"""How each kind of element is shown: its table of input data, its symbol and its label."""
